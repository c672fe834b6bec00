package picture

import (
	"github.com/ramify/ramify/handlers/bb/internal/effect"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
)

// Attach draws each node that the worker gives a verdict on.
func (p *Picture) Attach(w *sched.Worker) {
	judge := w.Judge
	p.scheduler, w.Tagged = w.Scheduler, true
	w.Judge = func(own, inherited sched.Label) (sched.Label, bool) {
		replaying := w.Explorer.Replaying()
		label, passes := judge(own, inherited)
		if !replaying {
			drawn := p.addBound(inherited.Tag.Drawn(), func() string { return w.Scheduler.Text(label.Bound) }, passes)
			label.Tag = effect.NewTag(drawn, label.Tag.Mark())
		}
		return label, passes
	}
}

// Notice draws what later becomes of a node.
func (p *Picture) Notice(e sched.Event) {
	switch node := e.Label.Tag.Drawn(); e.Kind {
	case sched.Discarded:
		p.drop(node)
	case sched.Dominated:
		p.addDominated(node)
	case sched.Improved:
		best := p.scheduler.Incumbent
		p.addSolution(node, best.Solution, p.scheduler.Text(best.Cost))
	}
}
