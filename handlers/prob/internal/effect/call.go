package effect

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ramify/ramify/logic"
)

// A Call is the effect of calling a shared relation.
type Call struct {
	Subgoal Subgoal
	Site    Site
}

// Hint is for the message of [logic.ErrUnhandledShift].
func (Call) Hint() string { return "a shared relation needs a query of package prob around it" }

// A Subgoal is what the calls that share their work have in common.
type Subgoal struct {
	Relation any
	Args     logic.Key
	By       Reweighing
}

// A Source is a goal, and how to read its answers: a query, or a call.
type Source interface {
	Goal() logic.Goal
	Read(in logic.Bindings) (answer any, key logic.Key, err error)
	fmt.Stringer
}

// A Site is where a call stands. As a Source, it runs the relation on a copy of the arguments.
type Site interface {
	Source
	Unify(answer any) logic.Goal
	// InPlace runs the relation as if it were not shared.
	InPlace() logic.Goal
}

// MostInCycle is how many calls a [CycleError] lists.
const MostInCycle = 20

// CycleError returns an ErrCycle for calls that are listed from the newest back.
func CycleError(calls []Source, how string) error {
	var way []string
	for _, call := range calls[:min(len(calls), MostInCycle)] {
		way = append(way, call.String())
	}
	if len(calls) > MostInCycle {
		way = append(way, "...")
	}
	slices.Reverse(way)
	return fmt.Errorf("%w: %s leads back to itself %s", ErrCycle, strings.Join(way, " -> "), how)
}

// A Relation is one whose calls are shared. Its address is its identity.
type Relation[A any] struct {
	Name string
	Body func(logic.Term[A]) logic.Goal
}

// Call shifts a [Call] of r.
func (r *Relation[A]) Call(args logic.Term[A]) logic.Goal {
	return logic.WithCopy(args, func(copied logic.Term[A]) logic.Goal {
		key, err := copied.Key(nil)
		if err != nil {
			return logic.Error(err)
		}
		return logic.Shift(Call{Subgoal{Relation: r, Args: key}, &site[A]{r, args, copied}})
	})
}

type site[A any] struct {
	*Relation[A]
	args, copied logic.Term[A]
}

func (s *site[A]) Goal() logic.Goal {
	return logic.Delay(func() logic.Goal { return s.Body(s.copied) })
}

func (s *site[A]) InPlace() logic.Goal {
	return logic.Delay(func() logic.Goal { return s.Body(s.args) })
}

func (s *site[A]) Read(in logic.Bindings) (any, logic.Key, error) {
	answer, err := s.copied.Copy(in)
	if err != nil {
		return nil, logic.Key{}, err
	}
	key, err := answer.Key(nil)
	return answer, key, err
}

func (s *site[A]) Unify(answer any) logic.Goal {
	return logic.WithCopy(answer.(logic.Term[A]), func(renamed logic.Term[A]) logic.Goal { return logic.Eq(s.args, renamed) })
}

func (s *site[A]) String() string {
	if args, ok := strings.CutPrefix(s.copied.String(), "pair("); ok {
		return s.Name + "(" + args
	}
	return fmt.Sprintf("%s(%v)", s.Name, s.copied)
}
