package logic

// Handover lets the scheduler run a goal by faster means of its own. If all that
// is around it is an [Explorer], with no handler between and nothing to run after
// it, effect goes to that one's Reply. If not, or if the reply is nil, it is
// otherwise.
func Handover[E any](effect E, otherwise Goal) Goal {
	if otherwise == nil {
		return nilGoal("Handover")
	}
	return &handover{effect, otherwise}
}

type handover struct {
	effect    any
	otherwise Goal
}

func (g *handover) run(m *machine) Goal {
	if m.explorer != nil && m.level == rootLevel && m.inTailPosition() {
		if reply := m.explorer.reply(g.effect); reply != nil {
			return reply
		}
	}
	return g.otherwise
}

func (g *handover) String() string        { return format(g) }
func (g *handover) describe() description { return call("Handover", elided, g.otherwise) }

// Charge counts work that the scheduler has done after a [Handover] against the
// Explorer's limits: so many steps, with so much now pending. It returns how many
// more steps may pass before the next call, or the error of a limit or the context.
func (x *Explorer[E]) Charge(steps int64, pending int) (allowed int64, err error) {
	m := x.m
	m.fuel -= steps + 1 // the next step is asked for, and given back
	if err = m.checkLimits(); err == nil {
		err = m.checkPending(pending)
	}
	m.fuel++
	return m.fuel, err
}
