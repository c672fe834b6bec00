package checkpoint

import (
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/explore"
)

// Packed returns the paths of the open subtrees, the deferred ones and the best solution, in
// that order. Version 1 has a path in each.
func (r Record) Packed() ([]byte, error) {
	if r.Version != 1 {
		return r.Paths, nil
	}
	paths := lo.Map(slices.Concat(r.Open, r.Deferred), func(t Subtree, _ int) []byte { return t.Path })
	if len(paths) < r.PathCount() {
		paths = append(paths, r.Best.Path)
	}
	return explore.PackPaths(lo.Map(paths, func(p []byte, _ int) explore.Branch[bool] { return explore.NewBranch(logic.True(), false, p) }))
}
