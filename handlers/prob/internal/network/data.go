package network

import (
	"math"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/prob/internal/junction"
)

// Data is a plan for weighing observations again and again, as learning does.
type Data struct {
	// Size is what it needs. If that is over its limit, it cannot be run.
	Size

	network    *network
	parts      []*part
	impossible int
	tables     *tables
	tape       *junction.Tape
	limit      float64
	poll       func() error
}

// Data plans for observations, each of which counts so many times.
func (c *Circuit) Data(observations []Formula, times []float64, limit float64, poll func() error) (*Data, error) {
	defer c.forget(c.mark())
	questions := lo.Map(observations, func(f Formula, _ int) question { return c.ask([]Formula{f}) })
	n, err := c.build(questions, poll)
	if err != nil {
		return nil, err
	}
	d, cut := &Data{network: n, impossible: -1, limit: limit, poll: poll}, n.cutter(limit, poll)
	for i := 0; i < len(questions) && d.impossible < 0 && n.entries+cut.size.Entries <= limit; i++ {
		possible, err := cut.add(i, questions[i], times[i])
		if err = lo.CoalesceOrEmpty(err, poll()); err != nil {
			return nil, err
		}
		if !possible {
			d.impossible = i
		}
	}
	d.Size, d.parts = Size{Entries: n.entries + cut.size.Entries, Work: cut.size.Work}, cut.parts
	return d, nil
}

// Dense is as for a [Query].
func (d *Data) Dense() bool { return d.network.dense() }

// mostTaped bounds a tape, at about 16 bytes each, and the time that it goes unpolled.
const mostTaped = 1 << 24

func (d *Data) prepare() error {
	d.tables, d.tape = d.network.tables(d.parts, true, d.poll), junction.NewTape(0, 0)
	room := min(mostTaped, d.limit-d.Entries-d.network.entries)
	if room > 0 && d.network.entries < mostTaped {
		d.tape = junction.NewTape(int(d.network.entries), int(room))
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
// has probability 0 it returns the index of the first that has, and otherwise -1.
func (d *Data) Expect(weights, counts []float64) (logLikelihood float64, impossible int, _ error) {
	if d.tables == nil {
		if err := d.prepare(); err != nil {
			return 0, -1, err
		}
	}
	t := d.tables
	err := t.with(weights, func() error {
		if t.clear(t.Shares); !t.Logs {
			d.tape.Weigh(t.Values)
		}
		logLikelihood, impossible = 0, d.impossible
		for _, p := range d.parts {
			sum, err := d.sum(p)
			if err != nil {
				return err
			}
			if sum.Frac == 0 {
				impossible = p.first
				break
			}
			logLikelihood += p.share * (math.Log(sum.Frac) + float64(sum.Exp)*math.Ln2)
		}
		if !t.Logs {
			d.tape.Share(t.Shares)
		}
		return nil
	})
	if err == nil && impossible < 0 {
		t.count(counts)
	}
	return logLikelihood, impossible, err
}

func (d *Data) sum(p *part) (Total, error) {
	if p.taped && !d.tables.Logs {
		if sum, sure := d.tape.Sum(p.sum, p.share); sure {
			return Total{Frac: sum}, nil
		}
	}
	return p.Sum(d.tables.Tables, p.share)
}
