package bb

import (
	"fmt"
	"reflect"

	"github.com/ramify/ramify/handlers/bb/internal/deep"
	"github.com/ramify/ramify/logic"
)

var errSolutionChanged = fmt.Errorf("%w: a solution changed after it was found. The search copies its slices and maps, "+
	"but not what a pointer leads to: give it a value, or a pointer to a copy", logic.ErrMisuse)

// An incumbent is a solution that was the best when it was found.
type incumbent[S any, C Number] struct {
	priced[S, C]
	at    part[C]
	warm  bool // it is from a warm start, and has no path
	rival bool // it is a cost alone
	// If near is set, the path is in its neighbourhood for seed.
	near *incumbent[S, C]
	seed uint64
	// changed is set if the solution is a pointer, and reports whether its target has.
	changed func() bool
}

// newIncumbent takes a solution from the model, which may go on to use its slices and maps.
func (s *solver[S, C]) newIncumbent(p priced[S, C]) *incumbent[S, C] {
	i := &incumbent[S, C]{priced: p}
	switch s.solutionKind {
	case sharesContainers:
		i.solution = deep.Copy(p.solution)
		fallthrough // an interface may hold a pointer
	case isPointer:
		i.changed = deep.Snapshot(i.solution)
	}
	return i
}

// A solutionKind says what a search must do to keep a solution as it was found.
type solutionKind int8

const (
	plainValue solutionKind = iota
	sharesContainers
	isPointer
)

func solutionKindOf[S any]() solutionKind {
	switch {
	case deep.Shares[S]():
		return sharesContainers
	case reflect.TypeFor[S]().Kind() == reflect.Pointer:
		return isPointer
	}
	return plainValue
}

// hasChanged reports whether the model has changed a solution through a pointer.
func (s *solver[S, C]) hasChanged(i *incumbent[S, C]) bool {
	return i != nil && (s.Cost(i.solution) != i.cost || i.changed != nil && i.changed())
}

// disown forgets a solution that has turned out to be no such thing.
func (s *solver[S, C]) disown(wrong *incumbent[S, C]) {
	if s.incumbent == wrong {
		s.incumbent = nil
	}
}

func (s *solver[S, C]) improve(better *incumbent[S, C], under int32) {
	if !s.wanted(better.cost) {
		return
	}
	s.incumbent = better
	if s.picture != nil {
		s.picture.AddSolution(under, better.solution, costText(better.cost, true))
	}
	if s.OnSolution != nil {
		s.OnSolution(better.solution, better.cost)
	}
	if s.Share != nil && s.Share.OnSolution != nil {
		s.Share.OnSolution(Place[C]{better.at.stored().Path(), better.cost, true})
	}
	s.fail(s.boundAll(s.ideal))
	if s.stopAtKnownBound(); s.StopAtFirst {
		s.stop(FirstSolution)
	} else if s.Workers > 1 {
		s.alert()
	}
}
