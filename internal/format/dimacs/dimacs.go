// Package dimacs reads undirected graphs in the text format of the second DIMACS
// challenge: a line "p edge VERTICES EDGES", and then "e U V" for each edge.
//
// The first line may say "p col", and a line that begins with c is a comment. Vertices are
// numbered from 1, or from 0 if an edge uses 0. An edge may be given twice. EDGES must
// count either the e lines or the distinct edges, so a file that is truncated to exactly
// EDGES lines goes unnoticed. Loops and weights are not used.
package dimacs

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/internal/format/text"
)

// MaxVertices limits a graph, since a search holds a bit for each pair of vertices.
const MaxVertices = 10_000

// A Graph has the vertices from 0 to Vertices-1.
type Graph struct {
	Vertices int
	// Edges is sorted, and has each edge once, its lower end first. It has no loop.
	Edges [][2]int
	// First is the file's number for vertex 0, which is 1 or 0.
	First int
}

// Read parses a graph. An edge may be given more than once, in either direction, and
// the p line may count the e lines or the edges. Loops and weights are left out.
// The name is used in errors, which are of type [*text.Error].
func Read(name string, r io.Reader) (Graph, error) {
	file, err := text.Read(name, r)
	if err != nil {
		return Graph{}, err
	}
	var l listing
	for _, line := range file.Lines {
		if err := l.add(line); err != nil {
			return Graph{}, file.Errorf(line.Number, "%w", err)
		}
	}
	g, err := l.graph()
	if err != nil {
		return Graph{}, file.Errorf(file.LastLine(), "%w", err)
	}
	return g, nil
}

// A listing is what a file has said so far.
type listing struct {
	problemLine        int // 0 until there is one
	vertices, declared int
	edges              [][2]int // as they are written
	width              int      // the numbers on each e line
	hasZero, hasLast   bool     // an edge ends at 0; at the number of vertices
}

const problemForm = `"p edge VERTICES EDGES"`

func (l *listing) add(line text.Line) error {
	content, _, _ := strings.Cut(line.Text, "#")
	fields := text.Tokens(strings.ToLower(content))
	if len(fields) == 0 {
		return nil
	}
	switch kind := fields[0]; {
	case kind == "p":
		return l.addProblem(line, fields[1:])
	case kind == "e" && l.problemLine == 0:
		return errors.New("an edge comes before the line " + problemForm)
	case kind == "e":
		return l.addEdge(line, fields[1:])
	case l.problemLine == 0: // a title; were it a damaged edge, the count would tell
	case kind[0] == 'c', kind[0] == '%':
	case kind == "n", kind == "d", kind == "v", kind == "x": // weights, and how the graph was generated
	default:
		return fmt.Errorf(`expected "e U V" or a comment that begins with "c", got %s`, text.Quote(line.Text))
	}
	return nil
}

func (l *listing) addProblem(line text.Line, fields []string) (err error) {
	if l.problemLine != 0 {
		return fmt.Errorf("a second p line, after line %d; a file holds one graph", l.problemLine)
	}
	if len(fields) != 3 || !slices.Contains([]string{"edge", "edges", "col", "clq", "clique"}, fields[0]) {
		return fmt.Errorf("expected %s, got %s", problemForm, text.Quote(line.Text))
	}
	l.problemLine = line.Number
	if l.vertices, err = whole(fields[1], "the number of vertices", MaxVertices); err != nil {
		return err
	}
	l.declared, err = whole(fields[2], "the number of edges", text.MaxLines)
	return err
}

func (l *listing) addEdge(line text.Line, fields []string) (err error) {
	if weighted := len(fields) == 3 && text.IsNumber(fields[2]); len(fields) != 2 && !weighted {
		return fmt.Errorf(`expected "e U V", got %s`, text.Quote(line.Text))
	}
	// Or "e 1,200 7" would be an edge from 1 to 200 that weighs 7.
	if l.width = cmp.Or(l.width, len(fields)); l.width != len(fields) {
		return fmt.Errorf("%s has %d numbers, and the edges before it have %d", text.Quote(line.Text), len(fields), l.width)
	}
	var ends [2]int
	for i := range ends {
		if ends[i], err = whole(fields[i], "vertex", l.vertices); err != nil {
			return err
		}
		l.hasZero, l.hasLast = l.hasZero || ends[i] == 0, l.hasLast || ends[i] == l.vertices
	}
	if l.hasZero && l.hasLast {
		return fmt.Errorf("both 0 and %d are used, but there are only %[1]d vertices", l.vertices)
	}
	l.edges = append(l.edges, ends)
	return nil
}

func whole(field, what string, limit int) (int, error) {
	n, err := strconv.ParseUint(field, 10, 31)
	switch {
	case errors.Is(err, strconv.ErrSyntax):
		return 0, fmt.Errorf("%s %s is not a whole number from 0 up", what, text.Quote(field))
	case int(n) > limit: // as is a number out of range
		return 0, fmt.Errorf("%s %s is past the limit of %d", what, text.Quote(field), limit)
	}
	return int(n), nil
}

func (l *listing) graph() (Graph, error) {
	if l.problemLine == 0 {
		return Graph{}, errors.New("this is not a DIMACS graph: it has no line " + problemForm)
	}
	first := lo.Ternary(l.hasZero, 0, 1)
	distinct := lo.Map(l.edges, func(e [2]int, _ int) [2]int { return [2]int{min(e[0], e[1]) - first, max(e[0], e[1]) - first} })
	slices.SortFunc(distinct, func(a, b [2]int) int { return slices.Compare(a[:], b[:]) })
	distinct = slices.Compact(distinct)
	edges := lo.Filter(distinct, func(e [2]int, _ int) bool { return e[0] != e[1] })
	switch {
	case l.declared == len(l.edges), l.declared == len(distinct), l.declared == len(edges):
		return Graph{Vertices: l.vertices, Edges: edges, First: first}, nil
	case l.declared == 2*len(l.edges):
		return Graph{}, fmt.Errorf("line %d declares %d edges, but there are %d: the file is cut short or, if that line counts each edge twice, write %[3]d there",
			l.problemLine, l.declared, len(l.edges))
	case l.declared > len(edges):
		return Graph{}, fmt.Errorf("line %d declares %d edges, but there are %d, on %d lines: the file is cut short, or the count is wrong",
			l.problemLine, l.declared, len(edges), len(l.edges))
	}
	return Graph{}, fmt.Errorf("line %d declares only %d edges, but there are %d", l.problemLine, l.declared, len(edges))
}
