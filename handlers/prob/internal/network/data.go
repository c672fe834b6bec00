package network

import (
	"math"

	"github.com/samber/lo"
)

// Data is a plan for weighing observations again and again, as learning does.
type Data struct {
	// Size is what it needs. If that is over its limit, it cannot be run.
	Size

	network    *network
	parts      []*part
	impossible int
	tables     *tables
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
	d, cut := &Data{network: n, impossible: -1, poll: poll}, n.cutter(limit, poll)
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

// Expect returns the natural logarithm of the observations' likelihood, and adds to
// counts how often each weight is expected to have been used. If an observation
// has probability 0 it returns the index of the first that has, and otherwise -1.
func (d *Data) Expect(weights, counts []float64) (logLikelihood float64, impossible int, _ error) {
	if d.tables == nil {
		d.tables = d.network.tables(d.parts, true, d.poll)
	}
	t := d.tables
	err := t.with(weights, func() error {
		t.clear(t.Shares)
		logLikelihood, impossible = 0, d.impossible
		for _, p := range d.parts {
			sum, err := p.Sum(t.Tables, p.share)
			if err != nil {
				return err
			}
			if sum.Frac == 0 {
				impossible = p.first
				break
			}
			logLikelihood += p.share * (math.Log(sum.Frac) + float64(sum.Exp)*math.Ln2)
		}
		return nil
	})
	if err == nil && impossible < 0 {
		t.count(counts)
	}
	return logLikelihood, impossible, err
}
