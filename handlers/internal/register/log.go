package register

import (
	"math"
	"sync"
	"sync/atomic"

	"github.com/ramify/ramify/logic"
)

// A log is a row of variables, shared by all the branches that descend from one first
// write. Each branch binds them in order, so its latest write is the last that is bound.
// The log holds no value itself.
type log[T any] struct {
	places  atomic.Pointer[[]*place[T]]
	growing sync.Mutex
	hint    atomic.Int64 // where the last read ended, and the next one starts
}

// A place is the variable for each branch's write at one position.
type place[T any] struct {
	log       *log[T]
	slot      logic.Term[entry[T]]
	writeNext Writer[T]
}

// An entry is one write. It is a func so that it unifies only with itself.
type entry[T any] func() (T, *place[T])

func newLog[T any](first logic.Term[entry[T]]) *log[T] {
	l := new(log[T])
	l.places.Store(&[]*place[T]{l.newPlace(0, first)})
	return l
}

func (l *log[T]) newPlace(i int, slot logic.Term[entry[T]]) *place[T] {
	return &place[T]{l, slot, func(value T) logic.Goal { return l.write(i+1, value) }}
}

func (l *log[T]) place(i int) *place[T] {
	if places := *l.places.Load(); i < len(places) {
		return places[i]
	}
	return l.growTo(i)
}

func (l *log[T]) growTo(i int) *place[T] {
	l.growing.Lock()
	defer l.growing.Unlock()
	places := *l.places.Load()
	for len(places) <= i {
		places = append(places, l.newPlace(len(places), logic.Var[entry[T]]()))
	}
	l.places.Store(&places)
	return places[i]
}

func (l *log[T]) write(i int, value T) logic.Goal {
	at := l.place(i)
	return logic.Eq(at.slot, logic.Val[entry[T]](func() (T, *place[T]) { return value, at }))
}

// read hands f the latest write. It first tries the hint, with as few goals as it can.
func (l *log[T]) read(f func(T, Writer[T]) logic.Goal) logic.Goal {
	i := int(l.hint.Load())
	later := logic.Delay(func() logic.Goal { return l.seek(searchFrom(i+1).after(true), f) })
	earlier := logic.Delay(func() logic.Goal { return l.seek(searchFrom(i).after(false), f) })
	return logic.IfBound(l.place(i).slot, logic.IfBound(l.place(i+1).slot, later, l.readAt(i, f)), earlier)
}

func (l *log[T]) readAt(i int, f func(T, Writer[T]) logic.Goal) logic.Goal {
	return logic.With(l.place(i).slot, func(e entry[T]) logic.Goal {
		value, at := e()
		return f(value, at.writeNext)
	})
}

func (l *log[T]) seek(s search, f func(T, Writer[T]) logic.Goal) logic.Goal {
	if s.done() {
		l.hint.Store(int64(s.written))
		return l.readAt(s.written, f)
	}
	return logic.IfBound(l.place(s.probe).slot,
		logic.Delay(func() logic.Goal { return l.seek(s.after(true), f) }),
		logic.Delay(func() logic.Goal { return l.seek(s.after(false), f) }))
}

// A search is a galloping search for the last bound place. It takes ever longer strides
// from its first probe until it has passed that place, and then bisects.
type search struct {
	written, free int // places that are known to be bound, and not to be
	probe, stride int
}

func searchFrom(probe int) search { return search{free: math.MaxInt, probe: probe, stride: 1} }

func (s search) done() bool { return s.written+1 == s.free }

// after returns the search that is left once the probe has been looked at.
func (s search) after(isBound bool) search {
	if isBound {
		s.written = s.probe
		s.probe += min(s.stride, (s.free-s.written)/2)
	} else {
		s.free = s.probe
		s.probe -= min(s.stride, (s.free-s.written)/2)
	}
	s.stride = min(2*s.stride, math.MaxInt/2)
	return s
}
