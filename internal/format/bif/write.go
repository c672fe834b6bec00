package bif

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/internal/format/text"
)

// Marshal returns the network as BIF, laid out as in the bnlearn repository.
// [Read] gives it back exactly, if each row sums to 1 as nearly as floats can.
//
// It is an error if the text is past Read's limits, or if a name has no spelling,
// as one with a line break has none. Every name that Read returns has one.
func Marshal(network Network) ([]byte, error) {
	spelt, err := spellNames(network)
	if err != nil {
		return nil, err
	}
	out := []byte("network unknown {\n}\n")
	for _, v := range spelt {
		out = fmt.Appendf(out, "variable %s {\n  type discrete [ %d ] { %s };\n}\n", v.Name, len(v.States), strings.Join(v.States, ", "))
	}
	for _, v := range spelt {
		out = spelt.appendTable(out, v)
	}
	if len(out) > text.MaxBytes || bytes.Count(out, []byte("\n")) > text.MaxLines {
		return nil, fmt.Errorf("the network would not read back: as BIF it is past the limit of %d MiB or %d lines", text.MaxBytes>>20, text.MaxLines)
	}
	return out, nil
}

func (n Network) appendTable(out []byte, v Variable) []byte {
	head := v.Name
	if len(v.Parents) > 0 {
		head += " | " + strings.Join(lo.Map(v.Parents, func(parent, _ int) string { return n[parent].Name }), ", ")
	}
	out = fmt.Appendf(out, "probability ( %s ) {\n", head)
	for row := 0; row < len(v.Rows) && len(out) <= text.MaxBytes; row++ {
		if len(v.Parents) == 0 {
			out = append(out, "  table"...)
		} else {
			out = fmt.Appendf(out, "  (%s)", n.labels(v, row))
		}
		for _, p := range v.Rows[row] {
			out = append(strconv.AppendFloat(append(out, ' '), p, 'g', -1, 64), ',')
		}
		out = append(out[:len(out)-1], ";\n"...)
	}
	return append(out, "}\n"...)
}

// spellNames returns the network with each name and state as it is to be written.
func spellNames(network Network) (Network, error) {
	spelt := slices.Clone(network)
	for i, v := range network {
		names := append([]string{v.Name}, v.States...)
		for j, name := range names {
			var ok bool
			if names[j], ok = spell(name); !ok {
				return nil, fmt.Errorf("BIF has no way to write the name %s", text.Quote(name))
			}
		}
		spelt[i].Name, spelt[i].States = names[0], names[1:]
	}
	return spelt, nil
}

// spell quotes only where it must, since not every program reads quotes.
func spell(name string) (spelling string, ok bool) {
	if strings.ContainsAny(name, "\r\n\x00") || text.Undecoded(name) {
		return "", false
	}
	if name != "" && wordLength(name) == len(name) && !(text.Line{Text: name}).IsComment() {
		return name, true
	}
	inside := strings.ReplaceAll(name, `"`, `\"`)
	if closingQuote(inside+`", "next",`) != len(inside) {
		return "", false
	}
	if strings.HasSuffix(name, `\`) {
		// A later quote on this line could be taken for the closing one.
		return `"` + inside + "\",\n", true
	}
	return `"` + inside + `"`, true
}
