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
// What a [Reset] does next can depend on all that its goal has done, so inside
// one a path holds every verdict given there, and a replay runs it all again.
type Path []byte

// A step is the last of an immutable list: a choice, a run of verdicts or a note.
type step struct {
	parent *step
	move
	depth   int32
	version int32  // that the latest note gave
	digest  uint64 // of all the effects visited on the way
}

// A move with a size is a choice of index among that many alternatives, of
// which those before until are the path's too. With no size, index holds
// verdicts as bits after a leading 1, or is 0 in a note, where until is the
// version of paths from there on.
type move struct{ index, until, size uint64 }

func (mv move) isNote() bool     { return mv.size == 0 && mv.index == 0 }
func (mv move) isVerdicts() bool { return mv.size == 0 && mv.index > 0 }

// origin is the empty list of steps.
var origin = new(step)

func (s *step) choice(index, size uint64) *step {
	return &step{s, move{index, index + 1, size}, s.depth + 1, s.version, s.digest}
}

func (s *step) note(version uint64) *step {
	return &step{s, move{until: version}, s.depth + 1, int32(version), s.digest}
}

func (s *step) verdict(accepted bool, digest uint64) *step {
	next := &step{s, move{index: 1}, s.depth + 1, s.version, (bits.RotateLeft64(s.digest, 23) ^ digest) * 0x9E3779B97F4A7C15}
	if s.isVerdicts() && s.index < 1<<62 {
		next.parent, next.index, next.depth = s.parent, s.index, s.depth
	}
	if next.index <<= 1; accepted {
		next.index |= 1
	}
	return next
}

// An untried is the alternatives that are left of the choice after a path.
type untried struct {
	after *step
	move
}

// encode writes the path s, with the alternatives beside it: each move as its
// size, its index, and how many follow a choice or what a note says; then the digest.
func (s *step) encode(beside []untried) Path {
	if s == origin {
		return Path{}
	}
	moves := make([]move, s.depth)
	for at := s; at != origin; at = at.parent {
		moves[at.depth-1] = at.move
	}
	for _, u := range beside {
		moves[u.after.depth].until = u.until
	}
	var p []byte
	for _, mv := range moves {
		p = binary.AppendUvarint(binary.AppendUvarint(p, mv.size), mv.index)
		if mv.size > 0 {
			p = binary.AppendUvarint(p, mv.until-mv.index-1)
		} else if mv.isNote() {
			p = binary.AppendUvarint(p, mv.until)
		}
	}
	return binary.LittleEndian.AppendUint64(p, s.digest)
}

// encode writes the path of u itself, with the alternatives beside the way there.
func (u untried) encode(beside []untried) Path {
	return u.after.choice(u.index, u.size).encode(append(beside, u))
}

func (p Path) decode() (moves []move, digest uint64, err error) {
	malformed := fmt.Errorf("%w: it is malformed", ErrReplay)
	if len(p) <= 8 {
		return nil, 0, malformed
	}
	rest, ok := p[:len(p)-8], true
	number := func() uint64 {
		n, width := binary.Uvarint(rest)
		ok, rest = ok && width > 0, rest[max(width, 0):]
		return n
	}
	for ok && len(rest) > 0 {
		mv := move{size: number(), index: number()}
		if mv.size > 0 {
			following := number()
			mv.until = mv.index + following + 1
			ok = ok && mv.index < mv.size && following < mv.size-mv.index
		} else if mv.isNote() {
			mv.until = number()
			ok = ok && mv.until <= pathVersion
		} else {
			ok = ok && mv.index > 1
		}
		moves = append(moves, mv)
	}
	if !ok {
		return nil, 0, malformed
	}
	return moves, binary.LittleEndian.Uint64(p[len(p)-8:]), nil
}
