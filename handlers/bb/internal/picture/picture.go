// Package picture draws the first nodes of a search for Graphviz.
package picture

import (
	"fmt"
	"io"
	"strings"
	"sync"
	"unicode"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/sched"
)

// A Picture may be added to by several goroutines. Node 0 is the start.
// A label's node is negative beneath the last node that was drawn on its branch.
type Picture struct {
	scheduler *sched.Scheduler
	mu        sync.Mutex
	limit     int
	nodes     []drawn
	hidden    int64
	best      *drawn // the best solution, if there was no room for it
	last      int    // the best solution, if there was
}

type drawn struct {
	parent int32
	text   string
	look   look
}

// A look is a node's attributes in DOT.
type look string

const (
	searched  look = `fillcolor="white"`
	dropped   look = `fillcolor="#eeeeee", color="#999999", fontcolor="#666666", style="filled,rounded,dashed"`
	improving look = `fillcolor="#cfe3ff", color="#2b6cb0", shape=ellipse, style=filled`
	optimal   look = `fillcolor="#b7f0c1", color="#1a7f37", shape=doubleoctagon, style=filled`
)

var classes = map[look]string{searched: "searched", dropped: "pruned", improving: "improving", optimal: "optimal"}

const maxLabel = 40

// New returns a picture with room for limit nodes.
func New(limit int) *Picture {
	return &Picture{limit: limit, nodes: []drawn{{text: "start", look: searched}}}
}

// add keeps the last place for the best solution.
func (p *Picture) add(parent int32, look look, text func() string) int32 {
	if len(p.nodes) >= p.limit {
		p.hidden++
		if parent < 0 {
			return parent
		}
		return ^parent
	}
	p.nodes = append(p.nodes, drawn{parent, text(), look})
	return int32(len(p.nodes) - 1)
}

// addBound returns the new node. It calls text only if there is room.
func (p *Picture) addBound(parent int32, text func() string, passes bool) int32 {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.add(parent, lo.Ternary(passes, searched, dropped), text)
}

// addDominated adds a branch that another has made needless.
func (p *Picture) addDominated(parent int32) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.add(parent, dropped, func() string { return "dominated" })
}

// addSolution adds one that beats all before it.
func (p *Picture) addSolution(parent int32, solution any, cost string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	text := cost
	if shown := []rune(fmt.Sprint(solution)); len(shown) > maxLabel {
		text += "\n" + string(shown[:maxLabel-1]) + "…"
	} else if string(shown) != text {
		text += "\n" + string(shown)
	}
	if p.last = int(p.add(parent, improving, func() string { return text })); p.last < 0 {
		p.best = &drawn{int32(p.last), text, improving}
	}
}

// drop shows as pruned a node that was queued.
func (p *Picture) drop(node int32) {
	if node <= 0 {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if !lo.ContainsBy(p.nodes[node:], func(n drawn) bool { return n.parent == node }) {
		p.nodes[node].look = dropped
	}
}

// Write ends the picture. proven says that the last solution is optimal.
func (p *Picture) Write(w io.Writer, proven bool) error {
	if p.best != nil {
		p.nodes, p.last, p.hidden = append(p.nodes, *p.best), len(p.nodes), p.hidden-1
	}
	if proven && p.last > 0 {
		p.nodes[p.last].look = optimal
	}
	caption := "white: searched   grey: pruned   blue: improving   green: optimal"
	if p.hidden > 0 {
		caption += fmt.Sprintf("\n%d more nodes are not drawn", p.hidden)
	}
	var dot strings.Builder
	line := func(format string, args ...any) { _, _ = fmt.Fprintf(&dot, format+"\n", args...) }
	line("digraph search {")
	line(`  graph [label=%s, fontname="Helvetica", fontsize=11, ordering=out, nodesep=0.15, ranksep=0.25];`, quote(caption))
	line(`  node [shape=box, style="filled,rounded", fontname="Helvetica", fontsize=11, width=0.4, height=0.25];`)
	line(`  edge [arrowhead=none, color="#777777"];`)
	for i, n := range p.nodes {
		line("  n%d [label=%s, class=%s, %s];", i, quote(n.text), classes[n.look], n.look)
		if n.parent < 0 {
			line("  n%d -> n%d [style=dotted];", ^n.parent, i)
		} else if i > 0 {
			line("  n%d -> n%d;", n.parent, i)
		}
	}
	line("}")
	if _, err := io.WriteString(w, dot.String()); err != nil {
		return fmt.Errorf("bb: writing the picture: %w", err)
	}
	return nil
}

var escapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "&", "&amp;")

func quote(text string) string {
	printable := strings.Map(func(r rune) rune { return lo.Ternary(r == '\n' || unicode.IsPrint(r), r, '�') }, text)
	return `"` + escapes.Replace(printable) + `"`
}
