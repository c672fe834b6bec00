package bif

import (
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/internal/format/text"
)

// A builder relates the blocks of a file to each other.
type builder struct {
	*text.File
	network    Network
	index      map[string]int
	tableLines []int // of each variable's probability block
	size       int   // of the tables so far
}

func build(file *text.File, variables []variableBlock, tables []probabilityBlock) (Network, error) {
	if len(variables) == 0 {
		return nil, file.Errorf(file.LastLine(), "the file declares no variable")
	}
	b := builder{File: file, index: map[string]int{}, tableLines: make([]int, len(variables))}
	for i, v := range variables {
		if first, ok := b.index[v.name.text]; ok {
			return nil, b.Errorf(v.name.line, "%s is already declared on line %d", v.name, variables[first].name.line)
		}
		b.index[v.name.text] = i
		b.network = append(b.network, Variable{Name: v.name.text, States: v.states})
	}
	for _, block := range tables {
		if err := b.addTable(block); err != nil {
			return nil, err
		}
	}
	if i := slices.Index(b.tableLines, 0); i >= 0 {
		return nil, b.Errorf(variables[i].name.line, "%s has no probability block", variables[i].name)
	}
	if cycle := b.network.cycle(); cycle != nil {
		names := lo.Map(cycle, func(v, _ int) string { return b.network[v].Name })
		return nil, b.Errorf(b.tableLines[cycle[0]], "the network has a cycle: %s", strings.Join(names, " <- "))
	}
	return b.network, nil
}

func (b *builder) find(name token) (int, error) {
	if i, ok := b.index[name.text]; ok {
		return i, nil
	}
	_, err := b.network.Variable(name.text)
	return 0, b.Errorf(name.line, "%w", err)
}

func (b *builder) addTable(block probabilityBlock) error {
	i, err := b.find(block.name)
	if err != nil {
		return err
	}
	if b.tableLines[i] != 0 {
		return b.Errorf(block.name.line, "%s already has a probability block on line %d", block.name, b.tableLines[i])
	}
	b.tableLines[i] = block.name.line
	v := &b.network[i]
	size := int64(len(v.States))
	for _, name := range block.parents {
		parent, err := b.find(name)
		if err != nil {
			return err
		}
		if slices.Contains(v.Parents, parent) {
			return b.Errorf(name.line, "%s has the parent %s twice", block.name, name)
		}
		v.Parents = append(v.Parents, parent)
		size = min(size*int64(len(b.network[parent].States)), MaxProbabilities+1)
	}
	if b.size += int(size); b.size > MaxProbabilities {
		return b.Errorf(block.name.line, "the table of %s takes the network past %d probabilities", block.name, MaxProbabilities)
	}
	v.Rows = make([][]float64, int(size)/len(v.States))
	return b.fill(v, block)
}

// cycle returns a chain of variables, each a child of the next, that ends where
// it began, or nil if there is none.
func (n Network) cycle() []int {
	followed := make([]int, len(n)) // how many of each variable's parents
	onPath := make([]bool, len(n))
	for start := range n {
		for path := []int{start}; len(path) > 0; {
			v := path[len(path)-1]
			if onPath[v] = followed[v] < len(n[v].Parents); !onPath[v] {
				path = path[:len(path)-1]
				continue
			}
			parent := n[v].Parents[followed[v]]
			followed[v]++
			if path = append(path, parent); onPath[parent] {
				return path[slices.Index(path, parent):]
			}
		}
	}
	return nil
}
