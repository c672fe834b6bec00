package cases

import (
	"slices"
	"strings"
)

// names finds a name as it is spelt or, if that leaves no doubt, as other
// programs respell it: TRUE for True, and 2.0 for 2.
type names struct{ exact, folded map[string]int }

const ambiguous = -1

func newNames(all []string) names {
	n := names{exact: map[string]int{}, folded: map[string]int{}}
	for i, name := range all {
		n.exact[name] = i
		key := fold(name)
		if _, taken := n.folded[key]; taken {
			i = ambiguous
		}
		n.folded[key] = i
	}
	return n
}

func (n names) find(name string) (index int, ok bool) {
	if index, ok = n.exact[name]; ok || meansMissing(name) { // None need not be the state none
		return index, ok
	}
	index, ok = n.folded[fold(name)]
	return index, ok && index != ambiguous
}

func fold(name string) string {
	name = strings.ToLower(strings.TrimSpace(name))
	if whole, cut := strings.CutSuffix(name, ".0"); cut && isWhole(strings.TrimPrefix(whole, "-")) {
		return whole
	}
	return name
}

// meansMissing reports whether some program writes a missing value so.
func meansMissing(word string) bool {
	return slices.Contains([]string{"na", "n/a", "#n/a", "<na>", "nan", "none", "null", "nil", "*", "-", "."}, fold(word))
}
