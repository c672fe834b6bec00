package logic

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"
)

// ErrReplay reports a [Path] that is malformed, or that the goal does not follow.
var ErrReplay = errors.New("logic: the path does not replay")

// A Path locates part of a goal's search in a form that can be stored: the
// choices that lead there from the root, and which of the alternatives beside
// them belong to it. It does not depend on what was rejected elsewhere, and
// stays valid in later releases. The empty Path is the whole goal.
//
// What the handler of a [Reset] does can depend on every outcome that it has had,
// so inside one a path leads through each of those, and through each change of a
// [Keeper]'s state. It skips the subtrees that failed with neither.
type Path []byte

// A step is the last of an immutable list: a choice, a skip, a run of verdicts, a note or a value.
type step struct {
	parent *step
	move
	depth int32
	// A step that was read from storage has neither of these.
	version int32  // that the latest note gave
	digest  uint64 // of all the effects visited on the way
}

// A move with a size is a choice of index among that many alternatives, of
// which those before until are the path's too. With no size, index holds
// verdicts as bits after a leading 1, or is 0 in a note, where until is the
// version of paths from there on, or 1 for the value until of a Decide.
type move struct{ index, until, size uint64 }

func (mv move) isNote() bool     { return mv.size == 0 && mv.index == 0 }
func (mv move) isVerdicts() bool { return mv.size == 0 && mv.index > 1 }
func (mv move) isValue() bool    { return mv.size == 0 && mv.index == 1 }

// origin is the empty list of steps.
var origin = new(step)

func (s *step) choice(index, size uint64) *step {
	return &step{s, move{index, index + 1, size}, s.depth + 1, s.version, s.digest}
}

func (s *step) note(version uint64) *step {
	return &step{s, move{until: version}, s.depth + 1, int32(version), s.digest}
}

func (s *step) value(value uint64) *step {
	return &step{s, move{index: 1, until: value}, s.depth + 1, s.version, s.digest}
}

func (s *step) verdict(accepted bool, digest uint64) *step {
	next := &step{s, move{index: 1}, s.depth + 1, s.version, mix(s.digest, digest)}
	if s.isVerdicts() && s.index < 1<<62 {
		next.parent, next.index, next.depth = s.parent, s.index, s.depth
	}
	if next.index <<= 1; accepted {
		next.index |= 1
	}
	return next
}

func mix(digest, more uint64) uint64 {
	return (bits.RotateLeft64(digest, 23) ^ more) * 0x9E3779B97F4A7C15
}

// An untried is the alternatives that are left of the choice after a path.
type untried struct {
	after *step
	move
}

// A trail is a Path in memory, where it shares its steps with others. A step
// belongs to all of them, so what is one path's own is kept here.
type trail struct {
	last   *step
	beside []widening // by depth
	digest uint64
}

// A widening gives a path the alternatives up to until of the choice that
// follows depth steps.
type widening struct {
	depth int32
	until uint64
}

// trail returns the path s, with the alternatives beside it.
func (s *step) trail(beside []untried) *trail {
	t := &trail{last: s, digest: s.digest}
	for _, u := range beside {
		t.beside = append(t.beside, widening{u.after.depth, u.until})
	}
	return t
}

// trail returns the path of u itself, with the alternatives beside the way there.
func (u untried) trail(beside []untried) *trail {
	return u.after.choice(u.index, u.size).trail(append(beside, u))
}

// spell returns the steps of t from the first on, and its move at each.
func (t *trail) spell() ([]*step, []move) {
	steps, moves := make([]*step, t.last.depth), make([]move, t.last.depth)
	for at := t.last; at != origin; at = at.parent {
		steps[at.depth-1], moves[at.depth-1] = at, at.move
	}
	for _, w := range t.beside {
		moves[w.depth].until = w.until
	}
	return steps, moves
}

// encode writes each move, and then the digest.
func (t *trail) encode() Path {
	p := Path{}
	if t.last == origin {
		return p
	}
	_, moves := t.spell()
	for _, mv := range moves {
		p = mv.appendTo(p)
	}
	return binary.LittleEndian.AppendUint64(p, t.digest)
}

// appendTo writes the size, the index, and how many follow a choice or what a note or a value says.
func (mv move) appendTo(data []byte) []byte {
	data = binary.AppendUvarint(binary.AppendUvarint(data, mv.size), mv.index)
	switch {
	case mv.size > 0:
		return binary.AppendUvarint(data, mv.until-mv.index-1)
	case !mv.isVerdicts():
		return binary.AppendUvarint(data, mv.until)
	}
	return data
}

func (p Path) decode() (*trail, error) {
	t := &trail{last: origin}
	if len(p) == 0 {
		return t, nil
	}
	if len(p) <= digestSize {
		return nil, errMalformedPath
	}
	r := pathReader{rest: p}
	for !r.failed && len(r.rest) > digestSize {
		mv := r.move()
		if mv.size > 0 && mv.until > mv.index+1 {
			t.beside = append(t.beside, widening{t.last.depth, mv.until})
			mv.until = mv.index + 1
		}
		t.last = &step{parent: t.last, move: mv, depth: t.last.depth + 1}
	}
	t.digest = r.digest()
	return t, r.finish()
}

const digestSize = 8

var errMalformedPath = fmt.Errorf("%w: it is malformed", ErrReplay)

// A pathReader reads stored paths. What it returns once it has failed means nothing.
type pathReader struct {
	rest   []byte
	failed bool
}

func (r *pathReader) require(ok bool) bool {
	r.failed = r.failed || !ok
	return !r.failed
}

func (r *pathReader) number() uint64 {
	n, width := binary.Uvarint(r.rest)
	if r.require(width > 0) {
		r.rest = r.rest[width:]
	}
	return n
}

func (r *pathReader) move() move {
	mv := move{size: r.number(), index: r.number()}
	switch {
	case mv.size > 0:
		following := r.number()
		mv.until = mv.index + following + 1
		r.require(mv.index < mv.size && following < mv.size-mv.index)
	case mv.isNote():
		mv.until = r.number()
		r.require(mv.until <= pathVersion)
	case mv.isValue():
		mv.until = r.number()
	}
	return mv
}

func (r *pathReader) digest() (digest uint64) {
	if r.require(len(r.rest) >= digestSize) {
		digest, r.rest = binary.LittleEndian.Uint64(r.rest), r.rest[digestSize:]
	}
	return digest
}

func (r *pathReader) finish() error {
	if !r.require(len(r.rest) == 0) {
		return errMalformedPath
	}
	return nil
}
