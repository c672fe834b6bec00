package term

import (
	"crypto/sha256"
	"encoding/binary"
	"reflect"
	"slices"
	"unsafe"
)

// Normalize gives all variants of a term one form: each part with no variable
// is a plain value, and each variable is a homeless one that holds its number.
func Normalize(h Host, env Environment, n Node) (Node, error) {
	return (*Digests)(nil).Normalize(h, env, n)
}

// Normalize is [Normalize], without copying the slices that d knows.
func (d *Digests) Normalize(h Host, env Environment, n Node) (Node, error) {
	r := normalizer(env)
	r.host, r.known = h, d
	normal, err := r.rebuild(n)
	if err == nil && len(r.watched) > 0 {
		return normalizeWatched(h, env, n)
	}
	return normal, err
}

func normalizer(env Environment) rebuilder {
	count := uint64(0)
	return rebuilder{env: env, collapse: true, rename: func() *Variable {
		count++
		return &Variable{Born: count}
	}}
}

// Bits returns the type and the memory of a normal term, if it is a small value
// that is nothing but its bits. They are then a key for it, at no allocation.
func Bits(normal Node) (kind uintptr, bits [2]uint64, ok bool) {
	t := reflect.TypeOf(normal)
	if t.Size() > unsafe.Sizeof(bits) || !isBits(t) {
		return 0, bits, false
	}
	copy(unsafe.Slice((*byte)(unsafe.Pointer(&bits)), t.Size()), unsafe.Slice((*byte)(identity(normal)), t.Size()))
	return uintptr(identity(t)), bits, true
}

// Encode returns a key for any normal term, and the variables hidden in its plain
// values, which stand for themselves in the key. The only error is [ErrCyclic].
func Encode(normal Node) (key string, hidden []*Variable, err error) {
	return (*Digests)(nil).Encode(normal)
}

// Encode is [Encode], without going again through the long parts that d knows.
func (d *Digests) Encode(normal Node) (key string, hidden []*Variable, err error) {
	w := keyWriter{known: d}
	err = w.write(addressable(reflect.ValueOf(&normal).Elem()))
	return string(w.text), w.hidden, err
}

// A keyWriter encodes a value so that equal values have equal text. A long
// shared part is replaced by its digest, which is computed once.
//
// A long slice or string is written as its first few items and then the rest, a
// whole number of blocks, as a part. So its suffixes have their parts in common.
type keyWriter struct {
	text     []byte
	parts    map[reference][]byte // nil while the part is being written
	met      int
	known    *Digests // may be nil
	digested int
	// hidden lists the variables found inside plain Go values. They are not renamed, so the key
	// depends on their identity.
	hidden []*Variable
}

const (
	maxPartText = 128
	sliceBlock  = 16
	stringBlock = 256
)

// leading returns how many of n items come before the whole blocks.
func leading(n, block int) int { return (n-1)%block + 1 }

// partOf is referenceOf, for which a long string is a part too.
func partOf(v reflect.Value) (reference, bool) {
	if v.Kind() == reflect.String && v.Len() >= stringBlock {
		return reference{reflect.TypeFor[string](), unsafe.Pointer(unsafe.StringData(v.String())), v.Len()}, true
	}
	return referenceOf(v)
}

type keyTask struct {
	value reflect.Value
	next  int // the first part not yet written
	// A task with no value ends the reference whose text begins at start.
	ref   reference
	start int
}

func (w *keyWriter) number(n uint64) { w.text = binary.AppendUvarint(w.text, n) }

func (w *keyWriter) kind(t reflect.Type) { w.number(uint64(uintptr(identity(t)))) }

func (w *keyWriter) string(s string) {
	w.number(uint64(len(s)))
	w.text = append(w.text, s...)
}

func (w *keyWriter) write(root reflect.Value) error {
	todo := []keyTask{{value: root}}
	for len(todo) > 0 {
		task := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		v := task.value
		if !v.IsValid() {
			w.end(task)
			continue
		}
		if ref, ok := partOf(v); ok && task.next == 0 {
			if text, known := w.recall(v, ref); known {
				if text == nil {
					return ErrCyclic
				}
				w.text = append(w.text, text...)
				continue
			}
			todo = append(todo, w.begin(ref))
		}
		var err error
		if todo, err = w.step(v, task.next, todo); err != nil {
			return err
		}
	}
	return nil
}

// recall returns the text of a part that was met before.
func (w *keyWriter) recall(v reflect.Value, ref reference) (text []byte, ok bool) {
	if text, ok = w.parts[ref]; ok {
		return text, true
	}
	if v.Kind() == reflect.Slice {
		w.known.meet(v)
	}
	r, ok := w.known.get(ref)
	return r.text, ok
}

func (w *keyWriter) begin(ref reference) keyTask {
	if w.met++; w.met > rememberAfter {
		if w.parts == nil {
			w.parts = map[reference][]byte{}
		}
		w.parts[ref] = nil
	}
	w.text = append(w.text, '(')
	return keyTask{ref: ref, start: len(w.text) - 1}
}

func (w *keyWriter) end(task keyTask) {
	if n := task.ref.length; len(w.text)-task.start > maxPartText || n > sliceBlock && n%sliceBlock == 0 {
		digest := sha256.Sum256(w.text[task.start:])
		w.text = append(append(w.text[:task.start], '#'), digest[:]...)
		if w.known != nil && len(w.hidden) == 0 { // a digest would not tell of those
			w.digested++
			w.known.put(task.ref, remembered{text: slices.Clone(w.text[task.start:])}, w.digested)
		}
	}
	if w.parts != nil {
		w.parts[task.ref] = slices.Clone(w.text[task.start:])
	}
}

// step writes what v holds itself, and queues its parts from next on.
func (w *keyWriter) step(v reflect.Value, next int, todo []keyTask) ([]keyTask, error) {
	switch kind := v.Kind(); {
	case kind == reflect.Interface:
		return w.dynamic(v.Interface(), todo), nil
	case isOpaque(v):
		w.number(uint64(uintptr(identity(v.Interface()))))
	case kind == reflect.Struct || kind == reflect.Array || kind == reflect.Slice:
		if next == 0 {
			w.number(uint64(partCount(v)))
		}
		if n := partCount(v); kind == reflect.Slice && next < n && next == leading(n, sliceBlock) {
			todo = append(todo, keyTask{value: v.Slice(next, n)})
		} else if next < n {
			todo = append(todo, keyTask{value: v, next: next + 1}, keyTask{value: part(v, next)})
		}
	case kind == reflect.String && v.Len() > stringBlock:
		s, first := v.String(), leading(v.Len(), stringBlock)
		w.number(uint64(len(s)))
		w.text = append(w.text, s[:first]...)
		todo = append(todo, keyTask{value: reflect.ValueOf(s[first:])})
	case kind == reflect.Pointer:
		w.bool(v.IsNil())
		if !v.IsNil() {
			todo = append(todo, keyTask{value: v.Elem()})
		}
	case kind == reflect.Map:
		return w.entries(v, todo)
	default:
		w.scalar(v)
	}
	return todo, nil
}

// dynamic writes the content of an interface, which may be a node.
func (w *keyWriter) dynamic(content any, todo []keyTask) []keyTask {
	w.kind(reflect.TypeOf(content))
	switch content := content.(type) {
	case nil:
		return todo
	case *Compound:
		w.kind(reflect.TypeOf(content.Shape))
		w.string(content.Shape.Name())
		return append(todo, keyTask{value: reflect.ValueOf(&content.Args).Elem()})
	case *Variable:
		if w.bool(content.Home == nil); content.Home == nil {
			w.number(content.Born)
			return todo
		}
		w.hidden = append(w.hidden, content)
	}
	return append(todo, keyTask{value: addressable(reflect.ValueOf(content))})
}

// entries queues a map's keys and values, in the order of the keys' text.
func (w *keyWriter) entries(v reflect.Value, todo []keyTask) ([]keyTask, error) {
	type mapEntry struct {
		key   []byte
		value reflect.Value
	}
	entries := make([]mapEntry, 0, v.Len())
	for entry := v.MapRange(); entry.Next(); {
		start := len(w.text)
		if err := w.write(addressable(entry.Key())); err != nil {
			return nil, err
		}
		entries = append(entries, mapEntry{slices.Clone(w.text[start:]), addressable(entry.Value())})
		w.text = w.text[:start]
	}
	slices.SortFunc(entries, func(a, b mapEntry) int { return slices.Compare(a.key, b.key) })
	w.number(uint64(len(entries)))
	for _, entry := range entries {
		w.text = append(w.text, entry.key...)
		todo = append(todo, keyTask{value: entry.value})
	}
	return todo, nil
}

func (w *keyWriter) bool(b bool) {
	if b {
		w.number(1)
	} else {
		w.number(0)
	}
}

func (w *keyWriter) scalar(v reflect.Value) {
	switch {
	case v.CanInt():
		w.text = binary.AppendVarint(w.text, v.Int())
	case v.CanUint():
		w.number(v.Uint())
	case v.CanFloat():
		w.number(floatBits(v.Float()))
	case v.CanComplex():
		w.number(floatBits(real(v.Complex())))
		w.number(floatBits(imag(v.Complex())))
	case v.Kind() == reflect.Bool:
		w.bool(v.Bool())
	default:
		w.string(v.String())
	}
}
