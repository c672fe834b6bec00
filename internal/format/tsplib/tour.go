package tsplib

import (
	"io"

	"github.com/ramify/ramify/internal/format/text"
)

// ReadTour returns the first tour in a file: each city once, as an index from 0.
func ReadTour(name string, r io.Reader) ([]int, error) {
	d, err := readDocument(name, r)
	if err != nil {
		return nil, err
	}
	declared, err := d.dimension(MaxCities)
	if err != nil {
		return nil, err
	}
	section, err := d.section(tourSection)
	if err != nil {
		return nil, err
	}
	table, err := d.Table(section.body)
	if err != nil {
		return nil, err
	}
	cities := tourNumbering(table)
	n := cities.count
	switch {
	case n == 0:
		return nil, d.Errorf(section.line, "the tour has no cities")
	case declared >= 0 && n != declared:
		return nil, d.Errorf(section.line, "the tour has %d cities, and DIMENSION declares %d", n, declared)
	case n > MaxCities:
		return nil, d.Errorf(section.line, "more cities than the limit of %d", MaxCities)
	}
	tour, seen := make([]int, 0, n), make([]int, n)
	for row, column := range cells(table) {
		i, err := cities.newIndex(table, row, column, seen)
		if err != nil {
			return nil, err
		}
		if tour = append(tour, i); len(tour) == n {
			break
		}
	}
	return tour, nil
}

// tourNumbering looks at the fields before the -1 that ends a tour.
func tourNumbering(table *text.Table) numbering {
	n := numbering{first: 1}
	for row, column := range cells(table) {
		if row.Field(column) == "-1" {
			break
		}
		if n.count++; isZero(table, row, column) {
			n.first = 0
		}
	}
	return n
}
