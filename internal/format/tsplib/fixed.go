package tsplib

import (
	"slices"

	"github.com/samber/lo"
)

// fixedEdges returns the edges that a tour must use, each once with its lower
// city first, in order. Some tour uses them all.
func (d document) fixedEdges(cities numbering) ([][2]int, error) {
	section, found := d.find(fixedSection)
	if !found {
		return nil, nil
	}
	table, err := d.Table(section.body)
	if err != nil {
		return nil, err
	}
	var ends, lines []int
	closed := false
	for row, column := range cells(table) {
		if row.Field(column) == "-1" {
			closed = true
			continue
		}
		if closed {
			return nil, d.Errorf(row.Line, "%s follows the -1 that ends the fixed edges", row.Quote())
		}
		city, err := cities.index(table, row, column)
		if err != nil {
			return nil, err
		}
		ends, lines = append(ends, city), append(lines, row.Line)
	}
	if !closed && !d.ended && d.entries[len(d.entries)-1].keyword == fixedSection {
		return nil, d.Errorf(d.LastLine(), "the file ends before the -1 that ends the fixed edges")
	}
	if len(ends)%2 != 0 {
		return nil, d.Errorf(lines[len(lines)-1], "the last fixed edge has only one city")
	}
	var edges [][2]int
	degree, path := make([]int, cities.count), lo.Range(cities.count) // path names the run of edges that a city is on
	for i, pair := range lo.Chunk(ends, 2) {
		a, b := slices.Min(pair), slices.Max(pair)
		if slices.Contains(edges, [2]int{a, b}) {
			continue
		}
		var fault string
		switch {
		case a == b:
			fault = "joins a city to itself"
		case degree[a] == 2 || degree[b] == 2:
			fault = "is the third at one city"
		case path[a] == path[b] && len(edges)+1 < cities.count:
			fault = "closes a loop that leaves cities out"
		}
		if fault != "" {
			return nil, d.Errorf(lines[2*i], "no tour is possible: the fixed edge %d %d %s", pair[0]+cities.first, pair[1]+cities.first, fault)
		}
		degree[a]++
		degree[b]++
		edges, path = append(edges, [2]int{a, b}), lo.ReplaceAll(path, path[a], path[b])
	}
	slices.SortFunc(edges, func(e, f [2]int) int { return slices.Compare(e[:], f[:]) })
	return edges, nil
}
