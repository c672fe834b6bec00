package logic

import (
	"reflect"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/logic/internal/term"
	"github.com/ramify/ramify/logic/internal/vm"
)

// A Key stands for a term in a Go map. Two terms of one type have equal keys
// when they differ only in the names of their variables, and have the same Difs on
// them. A Key means nothing outside its process.
type Key struct {
	// For a small value that compares by its bits, kind is its type and bits its contents. Any
	// other value is encoded in text, and bits then counts its hidden variables; see [Key.Hidden].
	kind uintptr
	bits [2]uint64
	text string
}

// Key returns the key of t under the given bindings. The error is [ErrCyclic]
// if t, or a Go value in it, contains itself, and [ErrMisuse] if a Go value in
// it hides a variable that has a binding, which the key would miss.
func (t Term[T]) Key(in Bindings) (Key, error) { return keyOf(in, t.node, nil, reflect.TypeFor[T]()) }

// A KeyCache remembers the long lists, strings and other values that keys were
// made of, by their addresses. The key of a term that shares one, or a suffix of
// one, then costs only what is new in it. The values must not change while the
// cache is in use. It holds on to those it has met lately, and not to all.
//
// The zero KeyCache is ready, and any number of goroutines may use one at once.
type KeyCache struct{ digests term.Digests }

func (c *KeyCache) known() *term.Digests {
	if c == nil {
		return nil
	}
	return &c.digests
}

// Compact returns the same term, with each part that holds no variable as a plain
// value: a list of [Cons] cells becomes a slice. Such a part is copied in constant
// time, and a [KeyCache] can know it again. If cache is not nil, cells that only
// put back the front of a slice that it knows become that slice, and not a copy.
func Compact[T any](t Term[T], cache *KeyCache) Term[T] { return Term[T]{node: cache.compact(t.node)} }

func (c *KeyCache) compact(n node) node {
	if compact, err := c.known().Compact(vm.Host{}, n); err == nil {
		return compact
	}
	return n // it holds a zero Term, which its use will report
}

// CachedKey returns what [Term.Key] does, with the help of a cache, which may be nil.
func CachedKey[T any](t Term[T], in Bindings, cache *KeyCache) (Key, error) {
	return keyOf(in, t.node, cache, reflect.TypeFor[T]())
}

func keyOf(in Bindings, normal node, cache *KeyCache, of reflect.Type) (Key, error) {
	known := cache.known()
	if !term.IsPlain(normal) {
		form := normalize
		if known != nil {
			form = func(env term.Environment, n node) (node, error) { return known.Normalize(vm.Host{}, env, n) }
		}
		var err error
		if normal, err = read(in, normal, form); err != nil {
			return Key{}, err
		}
	}
	if kind, bits, ok := term.Bits(normal); ok {
		return Key{kind: kind, bits: bits}, nil
	}
	text, hidden, err := known.Encode(normal)
	if err == nil && len(hidden) > 0 && anyBound(in, hidden) {
		return Key{}, vm.ErrUndeclared(of)
	}
	key := Key{text: text}
	if len(hidden) > 0 {
		key.bits[0] = uint64(len(lo.Uniq(hidden)))
	}
	return key, vm.Explain(err)
}

// Hidden returns how many variables lie inside the term's plain Go values. No copy
// renames those, so each stands for itself in the key.
func (k Key) Hidden() int {
	if k.text == "" {
		return 0
	}
	return int(k.bits[0])
}

func anyBound(in Bindings, variables []*term.Variable) (bound bool) {
	_, _ = read(in, variables[0], func(env term.Environment, n node) (node, error) {
		bound = slices.ContainsFunc(variables, func(v *term.Variable) bool { return env.Lookup(v) != nil })
		return n, nil
	})
	return bound
}
