package engine

import (
	"crypto/sha256"
	"encoding/binary"
)

// A Transcript is what has been posted to a Space, in the words of the constraints and not of
// their propagators. Checkpoints store its digest, so what a constraint notes must never change.
// A nil one notes nothing.
type Transcript struct {
	// Partial says that a constraint has a meaning which it cannot note.
	Partial bool
	bytes   []byte
}

// Note adds a name and some numbers.
func (t *Transcript) Note(name string, numbers ...int) {
	if t != nil {
		t.bytes = binary.AppendUvarint(append(append(t.bytes, name...), 0), uint64(len(numbers)))
		for _, n := range numbers {
			t.bytes = binary.AppendVarint(t.bytes, int64(n))
		}
	}
}

// NoteViews adds a name and some variables.
func (t *Transcript) NoteViews(name string, xs ...View) {
	if t != nil {
		t.Note(name, len(xs))
		for _, x := range xs {
			t.Note("", int(x.ID), x.Offset)
		}
	}
}

// Digest ends the transcript of s with the values that its variables were declared with.
func (t *Transcript) Digest(s *Space) [sha256.Size]byte {
	for _, x := range s.variables {
		t.Note("Var", x.Ranges...)
	}
	return sha256.Sum256(t.bytes)
}
