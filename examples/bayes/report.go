package main

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"unicode/utf8"

	"github.com/samber/lo"

	"github.com/ramify/ramify/internal/format/bif"
)

const barWidth = 30

type report struct {
	network       bif.Network
	probabilities [][]float64
	bars          bool
}

func (r report) String() string {
	states := lo.FlatMap(r.network, func(v bif.Variable, _ int) []string { return v.States })
	width := lo.Max(lo.Map(states, func(state string, _ int) int { return utf8.RuneCountInString(state) }))
	var lines []string
	for v, variable := range r.network {
		lines = append(lines, variable.Name)
		for s, p := range r.probabilities[v] {
			line := fmt.Sprintf("  %-*s  %s", width, variable.States[s], decimal(p))
			if r.bars {
				filled := int(math.Round(p * barWidth))
				line += "  " + strings.Repeat("█", filled) + strings.Repeat("·", barWidth-filled)
			}
			lines = append(lines, line)
		}
	}
	return strings.Join(lines, "\n")
}

// decimal never shows a possible state as 0.
func decimal(p float64) string {
	if p > 0 && p < 1e-6 {
		return fmt.Sprintf("%.2e", p)
	}
	return fmt.Sprintf("%.6f", p)
}

// MarshalJSON keeps the order of the file, which a map would lose.
func (r report) MarshalJSON() ([]byte, error) {
	return json.Marshal(object[object[float64]](lo.Map(r.network, func(variable bif.Variable, v int) member[object[float64]] {
		states := lo.Map(variable.States, func(state string, s int) member[float64] {
			return member[float64]{state, r.probabilities[v][s]}
		})
		return member[object[float64]]{variable.Name, states}
	})))
}

type member[V any] struct {
	key   string
	value V
}

// An object is a JSON object whose members keep their order.
type object[V any] []member[V]

func (o object[V]) MarshalJSON() ([]byte, error) {
	members := make([]string, len(o))
	for i, m := range o {
		single, err := json.Marshal(map[string]V{m.key: m.value})
		if err != nil {
			return nil, err
		}
		members[i] = string(single[1 : len(single)-1])
	}
	return []byte("{" + strings.Join(members, ",") + "}"), nil
}
