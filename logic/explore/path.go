package explore

import (
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/internal/path"
)

// PackPaths returns the paths of branches in a form that can be stored, and
// stays valid in later releases. A prefix that several share is written once, so
// the size and the time grow with the tree that they span. The only error is
// [logic.ErrReplay], for a branch that was made from a malformed [Path].
func PackPaths[E comparable](branches []Branch[E]) ([]byte, error) {
	paths := make([]*path.Path, len(branches))
	for i, b := range branches {
		var err error
		if paths[i], err = b.toPath(); err != nil {
			return nil, err
		}
	}
	return path.Pack(paths), nil
}

// UnpackPaths returns what [NewBranch] would for each path that [PackPaths] was
// given, in the same order. Their prefixes stay shared. Malformed data gives
// [logic.ErrReplay].
func UnpackPaths[E comparable](g logic.Goal, label E, packed []byte) ([]Branch[E], error) {
	paths, err := path.Unpack(packed)
	var branches []Branch[E]
	for _, t := range paths {
		branches = append(branches, along(g, label, t))
	}
	return branches, err
}

// A Path locates part of a goal's search in a form that can be stored: the
// choices that lead there from the root, and which of the alternatives beside
// them belong to it. It does not depend on what was rejected elsewhere, and
// stays valid in later releases. The empty Path is the whole goal.
//
// What the handler of a [logic.Reset] does can depend on every outcome that it has had,
// so inside one a path leads through each of those, and through each change of a
// [logic.Keeper]'s state. It skips the subtrees that failed with neither.
type Path []byte
