package path

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"
)

// A Step is the last of an immutable list: a choice, a skip, a run of verdicts, a note or a value.
type Step struct {
	Parent *Step
	Move
	Depth int32
	// A step that was read from storage has neither of these.
	Version int32  // that the latest note gave
	Digest  uint64 // of all the effects visited on the way
}

// A Move is one of four kinds, told apart as they are in storage:
//
//   - A choice has a Size, its number of alternatives. It takes the one at Index, and
//     the later ones before Until belong to the path too.
//   - A note has Index 0. Until is the version of paths from there on.
//   - A value has Index 1. Until is the number that a Decide gave.
//   - A run of verdicts has any larger Index: one bit for each, after a leading 1.
type Move struct{ Index, Until, Size uint64 }

// IsNote reports whether mv gives the version of paths.
func (mv Move) IsNote() bool { return mv.Size == 0 && mv.Index == 0 }

// IsVerdicts reports whether mv is a run of verdicts.
func (mv Move) IsVerdicts() bool { return mv.Size == 0 && mv.Index > 1 }

// IsValue reports whether mv is the number that a Decide gave.
func (mv Move) IsValue() bool { return mv.Size == 0 && mv.Index == 1 }

// Origin is the empty list of steps.
var Origin = new(Step)

// Choice extends s with the alternative at index, out of size.
func (s *Step) Choice(index, size uint64) *Step {
	return &Step{s, Move{index, index + 1, size}, s.Depth + 1, s.Version, s.Digest}
}

// Note extends s with the version of paths from here on.
func (s *Step) Note(version uint64) *Step {
	return &Step{s, Move{Until: version}, s.Depth + 1, int32(version), s.Digest}
}

// Value extends s with the number that a Decide gave.
func (s *Step) Value(value uint64) *Step {
	return &Step{s, Move{Index: 1, Until: value}, s.Depth + 1, s.Version, s.Digest}
}

// Verdict extends s with a verdict, which joins the last run of them if that has room.
func (s *Step) Verdict(accepted bool, digest uint64) *Step {
	next := &Step{s, Move{Index: 1}, s.Depth + 1, s.Version, Mix(s.Digest, digest)}
	if s.IsVerdicts() && s.Index < 1<<62 {
		next.Parent, next.Index, next.Depth = s.Parent, s.Index, s.Depth
	}
	if next.Index <<= 1; accepted {
		next.Index |= 1
	}
	return next
}

// Mix folds more into a digest.
func Mix(digest, more uint64) uint64 {
	return (bits.RotateLeft64(digest, 23) ^ more) * 0x9E3779B97F4A7C15
}

// An Untried is the alternatives that are left of the choice after a path.
type Untried struct {
	After *Step
	Move
}

// A Path is a list of steps that it may share with other paths, and what it alone
// has: the alternatives that it includes beside those steps, and its digest.
type Path struct {
	Last   *Step
	Beside []widening // by depth
	Digest uint64
}

// A widening gives a path the alternatives up to until of the choice that
// follows depth steps.
type widening struct {
	depth int32
	until uint64
}

// ToPath returns the path s, with the alternatives beside it.
func (s *Step) ToPath(beside []Untried) *Path {
	t := &Path{Last: s, Digest: s.Digest}
	for _, u := range beside {
		t.Beside = append(t.Beside, widening{u.After.Depth, u.Until})
	}
	return t
}

// ToPath returns the path of u itself, with the alternatives beside the way there.
func (u Untried) ToPath(beside []Untried) *Path {
	return u.After.Choice(u.Index, u.Size).ToPath(append(beside, u))
}

// Unroll returns the steps of t from the first on, and its move at each.
func (t *Path) Unroll() ([]*Step, []Move) {
	steps, moves := make([]*Step, t.Last.Depth), make([]Move, t.Last.Depth)
	for at := t.Last; at != Origin; at = at.Parent {
		steps[at.Depth-1], moves[at.Depth-1] = at, at.Move
	}
	for _, w := range t.Beside {
		moves[w.depth].Until = w.until
	}
	return steps, moves
}

// Encode writes each move, and then the digest.
func (t *Path) Encode() []byte {
	p := []byte{}
	if t.Last == Origin {
		return p
	}
	_, moves := t.Unroll()
	for _, mv := range moves {
		p = mv.appendTo(p)
	}
	return binary.LittleEndian.AppendUint64(p, t.Digest)
}

// appendTo writes the size, the index, and how many follow a choice or what a note or a value says.
func (mv Move) appendTo(data []byte) []byte {
	data = binary.AppendUvarint(binary.AppendUvarint(data, mv.Size), mv.Index)
	switch {
	case mv.Size > 0:
		return binary.AppendUvarint(data, mv.Until-mv.Index-1)
	case !mv.IsVerdicts():
		return binary.AppendUvarint(data, mv.Until)
	}
	return data
}

// Decode is the inverse of Encode.
func Decode(p []byte) (*Path, error) {
	t := &Path{Last: Origin}
	if len(p) == 0 {
		return t, nil
	}
	if len(p) <= digestSize {
		return nil, errMalformed
	}
	r := reader{rest: p}
	for !r.failed && len(r.rest) > digestSize {
		mv := r.move()
		if mv.Size > 0 && mv.Until > mv.Index+1 {
			t.Beside = append(t.Beside, widening{t.Last.Depth, mv.Until})
			mv.Until = mv.Index + 1
		}
		t.Last = &Step{Parent: t.Last, Move: mv, Depth: t.Last.Depth + 1}
	}
	t.Digest = r.digest()
	return t, r.finish()
}

const digestSize = 8

// ErrReplay is documented in package logic.
var ErrReplay = errors.New("logic: the path does not replay")

var errMalformed = fmt.Errorf("%w: it is malformed", ErrReplay)

// A reader reads stored paths. What it returns once it has failed means nothing.
type reader struct {
	rest   []byte
	failed bool
}

func (r *reader) require(ok bool) bool {
	r.failed = r.failed || !ok
	return !r.failed
}

func (r *reader) number() uint64 {
	n, width := binary.Uvarint(r.rest)
	if r.require(width > 0) {
		r.rest = r.rest[width:]
	}
	return n
}

func (r *reader) move() Move {
	mv := Move{Size: r.number(), Index: r.number()}
	switch {
	case mv.Size > 0:
		following := r.number()
		mv.Until = mv.Index + following + 1
		r.require(mv.Index < mv.Size && following < mv.Size-mv.Index)
	case mv.IsNote():
		mv.Until = r.number()
		r.require(mv.Until <= Version)
	case mv.IsValue():
		mv.Until = r.number()
	}
	return mv
}

func (r *reader) digest() (digest uint64) {
	if r.require(len(r.rest) >= digestSize) {
		digest, r.rest = binary.LittleEndian.Uint64(r.rest), r.rest[digestSize:]
	}
	return digest
}

func (r *reader) finish() error {
	if !r.require(len(r.rest) == 0) {
		return errMalformed
	}
	return nil
}
