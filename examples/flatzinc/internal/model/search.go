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

	// Free says that no order is asked for, so that a search may learn its own. It has the
	// search annotations as Advice, and the warm starts as a Hint.
	Free   bool
	Advice []fd.Branching
	Hint   map[fd.Var]int

	unknown []string // the names of the annotations that were ignored
}

// Plan labels by the search annotations or, if free, takes only their variables. Where
// they are silent, it goes by domain over weighted degree.
func (m *Model) Plan(free bool, seed uint64) Plan {
	p := planner{Model: m, Plan: Plan{Hint: map[fd.Var]int{}}, seed: seed, taken: make([]bool, len(m.vars))}
	if m.File.Solve.Method != flatzinc.Satisfy { // fd labels the objective, from its better end
		p.fresh([]flatzinc.Expr{m.File.Solve.Objective})
	}
	p.follow(m.File.Solve.Annotations)
	if p.Free = free || len(p.Advice) == 0; !p.Free {
		p.Shown = slices.Clone(p.Advice)
		p.fresh(p.named)
	}
	p.Shown = slices.Concat(p.Shown, p.adaptive(p.named),
		p.adaptive(lo.FlatMap(m.File.Outputs, func(o flatzinc.Output, _ int) []flatzinc.Expr { return o.Items })))
	p.Hidden = slices.Concat(p.adaptive(lo.FilterMap(m.File.Vars, func(v flatzinc.Variable, i int) (flatzinc.Expr, bool) {
		return flatzinc.Expr{Kind: flatzinc.IntVar, Value: i}, !v.Defined
	})), p.conditions())
	return p.Plan
}

type planner struct {
	*Model
	Plan
	seed    uint64
	named   []flatzinc.Expr // by the search annotations
	taken   []bool          // by the root of its aliases
	degrees []int           // the same
}

// follow recurses no deeper than flatzinc.MaxDepth.
func (p *planner) follow(annotations []flatzinc.Expr) {
	for _, a := range annotations {
		switch {
		case (a.Name == "seq_search" || a.Name == "warm_start_array") && len(a.Items) == 1:
			p.follow(a.Items[0].Items)
		case (a.Name == "int_search" || a.Name == "bool_search") && len(a.Items) >= 3:
			p.search(a.Items)
		case a.Name == "warm_start" && len(a.Items) == 2:
			p.warmStart(a.Items[0].Items, a.Items[1].Items)
		case slices.Contains([]string{"restart_luby", "restart_geometric", "restart_linear", "restart_constant", "restart_none"}, a.Name):
			p.Restarts = a.Name != "restart_none"
		case !isItemAnnotation(a.Name):
			p.ignore(a)
		}
	}
}

// search has the arguments of an int_search.
func (p *planner) search(args []flatzinc.Expr) {
	xs := lo.Filter(args[0].Items, func(e flatzinc.Expr, _ int) bool { return e.IsVar() })
	b := fd.Branching{Vars: p.Vars(xs), Seed: p.seed}
	b.Pick, b.Score = p.variableChoice(args[1], xs)
	b.Try, b.Value = p.valueChoice(args[2], b.Vars)
	p.named, p.Advice = append(p.named, xs...), append(p.Advice, b)
	if len(args) > 3 && args[3].Name != "complete" {
		p.ignore(args[3])
	}
}

// warmStart may have fewer values than variables. A variable keeps the first that it is given.
func (p *planner) warmStart(xs, values []flatzinc.Expr) {
	for i, x := range xs[:min(len(xs), len(values))] {
		v := values[i]
		if x.IsVar() && (v.Kind == flatzinc.Int || v.Kind == flatzinc.Bool) && withinLimit(v.Value) && !lo.HasKey(p.Hint, p.Var(x)) {
			p.Hint[p.Var(x)] = v.Value
		}
	}
}

// conditions fixes the Booleans of half reifications, which stay open where their relations
// hold. True is tried first, as MiniZinc half reifies only where that cannot hurt.
func (p *planner) conditions() []fd.Branching {
	bs := p.fresh(lo.FilterMap(p.File.Constraints, func(c flatzinc.Constraint, _ int) (flatzinc.Expr, bool) {
		return c.Args[len(c.Args)-1], strings.HasSuffix(c.Name, "_imp")
	}))
	if len(bs) == 0 {
		return nil
	}
	return []fd.Branching{{Vars: p.Vars(bs), Try: fd.Greatest}}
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
	return []fd.Branching{{Vars: p.Vars(xs), Pick: fd.WeightedDegree, Seed: p.seed}}
}

func (p *planner) variableChoice(choice flatzinc.Expr, es []flatzinc.Expr) (fd.Pick, func(*fd.Domains, int) float64) {
	switch xs := p.Vars(es); choice.Name {
	case "input_order":
		return fd.InOrder, nil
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
	p.ignore(choice)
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
func (p *planner) valueChoice(choice flatzinc.Expr, xs []fd.Var) (fd.Try, func(*fd.Domains, int) int) {
	switch choice.Name {
	case "indomain", "indomain_min", "outdomain_max":
		return fd.Least, nil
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
	p.ignore(choice)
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
