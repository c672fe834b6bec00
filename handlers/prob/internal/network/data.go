package network

import (
	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/prob/internal/junction"
	"github.com/ramify/ramify/handlers/prob/internal/weight"
)

// An Observation is a formula that was seen to hold so many times.
type Observation struct {
	Formula Formula
	Number  int
	Times   float64
}

// An Impossible is the Number of an observation that has probability 0.
type Impossible int

func (Impossible) Error() string { return "an observation is impossible" }

// Data is a plan for weighing observations again and again, as learning does.
type Data struct {
	// Size is what it needs. If that is over its limit, it cannot be run.
	junction.Size
	// Times is that of all the observations.
	Times float64

	*cutter
	impossible error // if an observation plainly is
	tables     *tables
	tape       *junction.Tape
}

// Data plans for observations.
func (c Circuit) Data(observations []Observation, limit float64, poll func() error) (*Data, error) {
	questions := lo.Map(observations, func(o Observation, _ int) question { return c.ask([]Formula{o.Formula}) })
	n, err := c.build(questions, poll)
	if err != nil {
		return nil, err
	}
	d := &Data{cutter: n.cutter(limit, poll)}
	for i := 0; i < len(questions) && d.impossible == nil && n.entries+d.size.Entries <= limit; i++ {
		o := observations[i]
		possible, err := d.add(o.Number, questions[i], o.Times)
		if err = lo.CoalesceOrEmpty(err, poll()); err != nil {
			return nil, err
		}
		if d.Times += o.Times; !possible {
			d.impossible = Impossible(o.Number)
		}
	}
	d.Size, d.known = junction.Size{Entries: n.entries + d.size.Entries, Work: d.size.Work}, nil
	return d, nil
}

// mostTaped bounds a tape, at about 16 bytes each, and the time that it goes unpolled.
const mostTaped = 1 << 24

func (d *Data) prepare() error {
	d.tables, d.tape = d.network.tables(d.parts, true, d.poll), junction.NewTape(0, 0)
	if room := min(mostTaped, d.limit-d.Entries-d.entries); room > 0 && d.entries < mostTaped {
		d.tape = junction.NewTape(int(d.entries), int(room))
	}
	for _, p := range d.parts {
		p.sum, p.taped = d.tape.Add(p.Plan)
		if err := d.poll(); err != nil {
			return err
		}
	}
	return nil
}

// Expect returns the natural logarithm of the observations' likelihood, and adds to
// counts how often each weight is expected to have been used. If an observation
// has probability 0 the error is the [Impossible] of the first that has.
func (d *Data) Expect(weights, counts []float64) (logLikelihood float64, _ error) {
	if d.tables == nil {
		if err := d.prepare(); err != nil {
			return 0, err
		}
	}
	t := d.tables
	err := t.with(weights, func() error {
		if t.Clear(t.Shares); !t.Logs {
			d.tape.Weigh(t.Values)
		}
		logLikelihood = 0
		for _, p := range d.parts {
			sum, err := d.sum(p)
			if err != nil {
				return err
			}
			if sum.IsZero() {
				return Impossible(p.first)
			}
			logLikelihood += p.share * sum.Log()
		}
		if !t.Logs {
			d.tape.Share(t.Shares)
		}
		return d.impossible
	})
	if err == nil {
		t.count(counts)
	}
	return logLikelihood, err
}

func (d *Data) sum(p *part) (weight.Weight, error) {
	if p.taped && !d.tables.Logs {
		if sum, sure := d.tape.Sum(p.sum, p.share); sure {
			return weight.Of(sum), nil
		}
	}
	return p.Sum(d.tables.Tables, p.share)
}
