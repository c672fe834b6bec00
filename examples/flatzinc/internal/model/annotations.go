package model

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/internal/format/flatzinc"
	"github.com/ramify/ramify/internal/format/text"
)

// The annotations that a declaration or a constraint may have. Most are the compiler's
// notes to itself, and ask for nothing.
var (
	itemAnnotations = strings.Fields(`output_var output_array var_is_introduced is_defined_var defines_var
		domain domain_propagation bounds bounds_propagation value_propagation
		add_to_output output no_output is_reverse_map maybe_partial domain_change_constraint
		doc_comment expression_name constraint_name no_cse cache_result empty_annotation`)
	compilerPrefixes = []string{"mzn_", "ctx_", "promise_"}
)

func isItemAnnotation(name string) bool {
	return slices.Contains(itemAnnotations, name) || lo.SomeBy(compilerPrefixes, func(prefix string) bool { return strings.HasPrefix(name, prefix) })
}

// Warnings has one for each name of an annotation that the model or its plan ignores,
// at the first line that has it.
func (m *Model) Warnings(plan Plan) []error {
	lines := lo.OmitBy(m.File.Annotations, func(name string, _ int) bool { return isItemAnnotation(name) })
	for _, name := range plan.unknown {
		lines[name] = cmp.Or(lines[name], m.File.Solve.Line)
	}
	names := slices.SortedFunc(maps.Keys(lines), func(a, b string) int { return cmp.Or(lines[a]-lines[b], cmp.Compare(a, b)) })
	return lo.Map(names, func(name string, _ int) error {
		return m.File.Errorf(lines[name], "warning: the annotation %s is not known here, and is ignored", text.Quote(name))
	})
}

// ignore notes an annotation of the solve item that means nothing where it stands.
func (p *planner) ignore(a flatzinc.Expr) {
	if a.Name != "" {
		p.unknown = append(p.unknown, a.Name)
	}
}
