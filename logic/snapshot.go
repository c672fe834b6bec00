package logic

import (
	"github.com/ramify/ramify/logic/internal/binding"
	"github.com/ramify/ramify/logic/internal/term"
)

// A snapshot is a version, and a way to read it quickly while it is new.
type snapshot struct {
	version *binding.Version
	lease   *binding.Lease
}

func (s snapshot) snapshot() snapshot { return s }

// snapshot captures the present bindings.
func (m *machine) snapshot() snapshot { return snapshot{m.bindings.Capture(), m.bindings.Lease()} }

// read applies f to n under the given bindings.
func read(in Bindings, n node, f func(term.Environment, node) (node, error)) (node, error) {
	s := snapshot{version: binding.Unbound}
	if in != nil {
		s = in.snapshot()
	}
	n, err := s.lease.Read(s.version, n, f)
	return n, explain(err)
}
