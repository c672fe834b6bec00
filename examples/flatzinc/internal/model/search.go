package model

import (
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/internal/format/flatzinc"
)

// A Plan is how to search.
type Plan struct {
	// Shown fixes the variables of the search annotations and then the outputs. Hidden
	// fixes the others, but for those that constraints define.
	Shown, Hidden []fd.Branching
	Restarts      bool
}

// Plan follows the search annotations or, if free, takes only their variables. Where
// they are silent, it goes by domain over weighted degree.
func (m *Model) Plan(free bool, seed uint64) Plan {
	p := planner{Model: m, seed: seed, free: free, taken: make([]bool, len(m.vars))}
	if m.File.Solve.Method != flatzinc.Satisfy { // fd labels the objective, from its better end
		p.fresh([]flatzinc.Expr{m.File.Solve.Objective})
	}
	p.follow(m.File.Solve.Annotations)
	shown := slices.Concat(p.annotated, p.adaptive(p.named),
		p.adaptive(lo.FlatMap(m.File.Outputs, func(o flatzinc.Output, _ int) []flatzinc.Expr { return o.Items })))
	hidden := p.adaptive(lo.FilterMap(m.File.Vars, func(v flatzinc.Variable, i int) (flatzinc.Expr, bool) {
		return flatzinc.Expr{Kind: flatzinc.IntVar, Value: i}, !v.Defined
	}))
	return Plan{shown, hidden, free || p.restarts}
}

type planner struct {
	*Model
	seed           uint64
	free, restarts bool
	annotated      []fd.Branching
	named          []flatzinc.Expr // by annotations that are not followed
	taken          []bool          // by the root of its aliases
	degrees        []int           // the same
}

// follow recurses no deeper than flatzinc.MaxDepth.
func (p *planner) follow(annotations []flatzinc.Expr) {
	for _, a := range annotations {
		switch {
		case (a.Name == "seq_search" || a.Name == "warm_start_array") && len(a.Items) == 1:
			p.follow(a.Items[0].Items)
		case (a.Name == "int_search" || a.Name == "bool_search") && len(a.Items) >= 3:
			xs := lo.Filter(a.Items[0].Items, func(e flatzinc.Expr, _ int) bool { return e.IsVar() })
			if p.free {
				p.named = append(p.named, xs...)
				continue
			}
			p.fresh(xs)
			b := fd.Branching{Vars: p.Vars(xs), Seed: p.seed}
			b.Pick, b.Score = p.variableChoice(a.Items[1].Name, xs)
			b.Try, b.Value = valueChoice(a.Items[2].Name, b.Vars)
			p.annotated = append(p.annotated, b)
		case strings.HasPrefix(a.Name, "restart_"):
			p.restarts = a.Name != "restart_none"
		}
	}
}

// fresh returns those of xs that no branching has yet.
func (p *planner) fresh(xs []flatzinc.Expr) []flatzinc.Expr {
	return lo.Filter(xs, func(x flatzinc.Expr, _ int) (fresh bool) {
		if x.IsVar() {
			root, _ := p.names.find(x.Value)
			fresh, p.taken[root] = !p.taken[root], true
		}
		return fresh
	})
}

func (p *planner) adaptive(xs []flatzinc.Expr) []fd.Branching {
	if xs = p.fresh(xs); len(xs) == 0 {
		return nil
	}
	return []fd.Branching{{Vars: p.Vars(xs), Pick: fd.WeightedDegree, TryIncumbent: p.free, Seed: p.seed}}
}

func (p *planner) variableChoice(name string, es []flatzinc.Expr) (fd.Pick, func(*fd.Domains, int) float64) {
	switch xs := p.Vars(es); name {
	case "first_fail":
		return fd.FirstFail, nil
	case "dom_w_deg", "impact":
		return fd.WeightedDegree, nil
	case "random", "random_order":
		return fd.RandomVar, nil
	case "anti_first_fail":
		return 0, func(d *fd.Domains, i int) float64 { return -float64(d.Size(xs[i])) }
	case "smallest":
		return 0, func(d *fd.Domains, i int) float64 { return float64(d.Min(xs[i])) }
	case "largest":
		return 0, func(d *fd.Domains, i int) float64 { return -float64(d.Max(xs[i])) }
	case "max_regret":
		return 0, func(d *fd.Domains, i int) float64 { return float64(d.Min(xs[i]) - nth(d, xs[i], 1)) }
	case "occurrence":
		degrees := p.degreesOf(es)
		return 0, func(_ *fd.Domains, i int) float64 { return -degrees[i] }
	case "most_constrained":
		degrees := p.degreesOf(es)
		return 0, func(d *fd.Domains, i int) float64 { return float64(d.Size(xs[i])) + 1/(2+degrees[i]) }
	}
	return fd.InOrder, nil
}

// degreesOf returns how often the file's constraints mention each of xs.
func (p *planner) degreesOf(xs []flatzinc.Expr) []float64 {
	if p.degrees == nil {
		p.degrees = make([]int, len(p.vars))
		for _, c := range p.File.Constraints {
			for _, arg := range c.Args {
				for _, e := range lo.Ternary(arg.IsVar(), []flatzinc.Expr{arg}, arg.Items) {
					if e.IsVar() {
						root, _ := p.names.find(e.Value)
						p.degrees[root]++
					}
				}
			}
		}
	}
	return lo.Map(xs, func(x flatzinc.Expr, _ int) float64 {
		root, _ := p.names.find(x.Value)
		return float64(p.degrees[root])
	})
}

// valueChoice gives a choice that fd cannot divide by the one that ends at the same value.
func valueChoice(name string, xs []fd.Var) (fd.Try, func(*fd.Domains, int) int) {
	switch name {
	case "indomain_max", "outdomain_min", "outdomain_median":
		return fd.Greatest, nil
	case "indomain_split", "indomain_interval":
		return fd.Split, nil
	case "indomain_reverse_split":
		return fd.SplitHigh, nil
	case "indomain_random", "indomain_split_random", "outdomain_random":
		return fd.RandomValue, nil
	case "indomain_middle":
		return 0, func(d *fd.Domains, i int) int { return middle(d, xs[i]) }
	case "indomain_median":
		return 0, func(d *fd.Domains, i int) int { return median(d, xs[i]) }
	}
	return fd.Least, nil
}

// maxScanned is the most values that a choice goes through. For a larger domain, the
// mean of the bounds stands for the middle and the median.
const maxScanned = 1 << 16

func mean(d *fd.Domains, x fd.Var) int { return (d.Min(x) + d.Max(x)) >> 1 }

func median(d *fd.Domains, x fd.Var) int {
	if d.Size(x) > maxScanned {
		return mean(d, x)
	}
	return nth(d, x, (d.Size(x)-1)/2)
}

// middle returns the value nearest the mean of the bounds, or the lesser of two.
func middle(d *fd.Domains, x fd.Var) int {
	if v := mean(d, x); d.Has(x, v) || d.Size(x) > maxScanned {
		return v
	}
	twice := d.Min(x) + d.Max(x)
	distance := func(v int) int { return max(2*v-twice, twice-2*v) }
	return lo.MinBy(slices.Collect(d.Values(x)), func(v, w int) bool { return distance(v) < distance(w) })
}

func nth(d *fd.Domains, x fd.Var, n int) int {
	for v := range d.Values(x) {
		if n--; n < 0 {
			return v
		}
	}
	return d.Max(x)
}
