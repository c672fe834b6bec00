package path

import (
	"encoding/binary"
	"slices"
)

// Pack writes the steps of all the paths once each, and then where each path ends.
func Pack(paths []*Path) []byte {
	p := packer{numbers: map[*Step]uint64{Origin: 0}, written: map[link]uint64{}}
	ends := binary.AppendUvarint(nil, uint64(len(paths)))
	for _, t := range paths {
		ends = binary.AppendUvarint(binary.AppendUvarint(ends, p.add(t.Last)), uint64(len(t.Beside)))
		for _, w := range t.Beside {
			ends = binary.AppendUvarint(binary.AppendUvarint(ends, uint64(w.depth)), w.until)
		}
		ends = binary.LittleEndian.AppendUint64(ends, t.Digest)
	}
	return slices.Concat(binary.AppendUvarint(nil, uint64(len(p.written))), p.steps, ends)
}

// A packer numbers steps from 1, and writes each as how far back its parent is,
// and its move. Steps that are alike are one, even if they were made apart.
type packer struct {
	numbers map[*Step]uint64
	written map[link]uint64
	steps   []byte
	fresh   []*Step // scratch
}

type link struct {
	parent uint64
	Move
}

// add writes what is new of the path to s, and returns the number of s.
func (p *packer) add(s *Step) uint64 {
	p.fresh = p.fresh[:0]
	number, known := p.numbers[s]
	for ; !known; number, known = p.numbers[s] {
		p.fresh, s = append(p.fresh, s), s.Parent
	}
	for _, s := range slices.Backward(p.fresh) {
		l := link{number, s.Move}
		if number, known = p.written[l]; !known {
			number = uint64(len(p.written)) + 1
			p.written[l] = number
			p.steps = s.appendTo(binary.AppendUvarint(p.steps, number-l.parent))
		}
		p.numbers[s] = number
	}
	return number
}

// Unpack is the inverse of Pack.
func Unpack(packed []byte) ([]*Path, error) {
	r := reader{rest: packed}
	steps := r.steps()
	var paths []*Path
	for n := r.number(); n > 0 && !r.failed; n-- {
		paths = append(paths, r.toPath(steps))
	}
	if err := r.finish(); err != nil {
		return nil, err
	}
	return paths, nil
}

// A linkedStep can find any step before it in logarithmic time, by way of skip,
// as in Myers's random-access stack.
type linkedStep struct {
	*Step
	before, skip *linkedStep
}

func (s *linkedStep) then(mv Move) *linkedStep {
	next := &linkedStep{&Step{Parent: s.Step, Move: mv, Depth: s.Depth + 1}, s, s}
	if s.Depth-s.skip.Depth == s.skip.Depth-s.skip.skip.Depth {
		next.skip = s.skip.skip
	}
	return next
}

func (s *linkedStep) at(depth int32) *linkedStep {
	for s.Depth > depth {
		if s.skip.Depth >= depth {
			s = s.skip
		} else {
			s = s.before
		}
	}
	return s
}

func (r *reader) steps() []*linkedStep {
	steps := []*linkedStep{{Step: Origin}}
	steps[0].skip = steps[0]
	for n := r.number(); n > 0 && !r.failed; n-- {
		back, mv := r.number(), r.move()
		if r.require(back > 0 && back <= uint64(len(steps)) && (mv.Size == 0 || mv.Until == mv.Index+1)) {
			steps = append(steps, steps[uint64(len(steps))-back].then(mv))
		}
	}
	return steps
}

func (r *reader) toPath(steps []*linkedStep) *Path {
	number := r.number()
	if !r.require(number < uint64(len(steps))) {
		return nil
	}
	last := steps[number]
	t := &Path{Last: last.Step}
	for n := r.number(); n > 0 && !r.failed; n-- {
		depth, until := r.number(), r.number()
		if r.require(depth < uint64(last.Depth)) {
			widened := last.at(int32(depth) + 1)
			r.require(widened.Index < until && until <= widened.Size)
			t.Beside = append(t.Beside, widening{int32(depth), until})
		}
	}
	t.Digest = r.digest()
	return t
}
