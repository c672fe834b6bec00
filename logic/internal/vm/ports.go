package vm

import "slices"

// ports reports call, exit, redo and fail to a machine's watchers. A call and an exit are steps of
// the machine. A redo and a fail are not, since a choice point for them would show in paths and to
// handlers. They are inferred after each step, from the boxes that the machine has entered or left.
type ports struct {
	m      *Machine
	open   []*box // outermost first
	index  map[*box]int
	failed []*box // not yet reported, as a handler may have alternatives inside them

	seen     place // where open was last brought up to date
	vacated  bool  // the machine's scopes are those of a branch that is over, or given away
	pausedAt Goal
	err      error
}

// A Port has the number of its logic.Port.
type Port int

const (
	callPort Port = iota
	exitPort
	redoPort
	failPort
)

// A place decides which scopes and delimiters the current goal is inside.
type place struct {
	scope *Scope
	level int
}

// startWatching moves the machine to the loop that observes, to run g again there.
func (m *Machine) startWatching(g Goal) Goal {
	m.ports, m.Naming = &ports{m: m, index: map[*box]int{}}, true
	m.Goal, m.State = g, switching
	return nil
}

func (p *ports) innermost() *box {
	if len(p.open) == 0 {
		return nil
	}
	return p.open[len(p.open)-1]
}

func (p *ports) call(g *NamedGoal, around *box) Goal {
	b := &box{named: g, watchers: around.watchers, depth: around.depth + 1, called: g.textIn(p.m)}
	p.m.EnterScope(b)
	p.m.Pending = append(p.m.Pending, b)
	p.report(b, callPort, b.called)
	return g.Goal
}

func (p *ports) exit(b *box) {
	text := b.named.textIn(p.m)
	for p.m.Scope.interceptor != b {
		p.m.leaveMark()
	}
	p.m.leaveMark()
	b.left.Store(&text)
	p.report(b, exitPort, text)
}

// resume is called each time the loop starts, since an Explorer may have switched branch meanwhile.
func (p *ports) resume(g Goal) {
	p.leaveTo(0, false)
	if p.vacated = IsFail(g) && (p.vacated || !IsFail(p.pausedAt)); !p.vacated {
		p.follow(false)
	}
}

// stepped takes note of the step from g to next.
func (p *ports) stepped(g, next Goal) {
	m := p.m
	_, setAside := g.(Shifter)
	_, exited := g.(*box)
	switch failing := !setAside && !exited; {
	case m.State == Exhausted:
		p.leaveTo(0, failing)
		p.vacated = true
	case p.vacated && IsFail(next) && p.seen == place{m.Scope, m.Level}: // only a dead choice point has gone
	case p.vacated || p.seen != place{m.Scope, m.Level}:
		p.follow(failing)
		p.vacated = false
	}
	if !onlyResumes(next) {
		p.reportFailures()
	}
}

// onlyResumes reports whether g may be on the way to a captured alternative.
func onlyResumes(g Goal) bool {
	switch g.(type) {
	case FailGoal, *Suspension, *Either, delimiter, interceptor:
		_, isExit := g.(*box)
		return !isExit
	}
	return false
}

// follow updates p.open to the boxes that the machine is now in.
func (p *ports) follow(failing bool) {
	p.seen = place{p.m.Scope, p.m.Level}
	var entered []*box
	kept := 0
	for b := range p.m.watchedBoxes {
		if i, isOpen := p.index[b]; isOpen {
			kept = i + 1
			break
		}
		entered = append(entered, b)
	}
	p.leaveTo(kept, failing)
	for _, b := range slices.Backward(entered) {
		p.enter(b)
	}
}

func (p *ports) leaveTo(kept int, failing bool) {
	for _, b := range slices.Backward(p.open[kept:]) {
		if delete(p.index, b); failing && b.named != nil {
			p.failed = append(p.failed, b)
		}
	}
	p.open = slices.Delete(p.open, kept, len(p.open))
}

func (p *ports) enter(b *box) {
	p.index[b], p.open = len(p.open), append(p.open, b)
	for i, failed := range slices.Backward(p.failed) {
		if failed == b {
			p.failed = slices.Delete(p.failed, i, i+1)
			return
		}
	}
	if text := b.left.Swap(nil); text != nil {
		p.reportFailures()
		p.report(b, redoPort, *text)
	}
}

func (p *ports) reportFailures() {
	for _, b := range p.failed {
		b.left.Store(&b.called)
		p.report(b, failPort, b.called)
	}
	p.failed = slices.Delete(p.failed, 0, len(p.failed))
}

func (p *ports) report(b *box, through Port, text string) {
	for a := b.watchers; a != nil && p.err == nil; a = a.outer {
		p.err = a.watch.See(p.m.Ctx, through, b.named.Name, text, b.depth-a.depth)
	}
}
