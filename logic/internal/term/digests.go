package term

import (
	"reflect"
	"sync"
	"sync/atomic"
)

// Digests remembers, from one key to the next, the text of long parts. It keeps
// each from the collector, so that nothing else can come to have its address. To
// bound that it has two generations, and forgets what a whole one did not use.
type Digests struct {
	used          atomic.Bool // spares short keys the lock
	mu            sync.Mutex
	recent, older map[reference]remembered
	mostInOneKey  int
}

// What is remembered is a part's text or, for the end of a slice, the longest
// slice that was seen to end there.
type remembered struct {
	text    []byte
	longest Node
	length  int
}

// A generation holds at least this many parts, and several of the largest key's
// worth, which pays for writing that one again.
const (
	leastGeneration   = 4096
	keysPerGeneration = 4
)

func (d *Digests) get(ref reference) (r remembered, ok bool) {
	if d == nil || !d.used.Load() {
		return r, false
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	if r, ok = d.recent[ref]; !ok {
		if r, ok = d.older[ref]; ok {
			d.add(ref, r)
		}
	}
	return r, ok
}

// put notes the nth long part of one key.
func (d *Digests) put(ref reference, r remembered, nth int) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.mostInOneKey = max(d.mostInOneKey, nth)
	d.add(ref, r)
	d.used.Store(true)
}

func endOf(slice reflect.Value) reference {
	return reference{slice.Type(), slice.Index(slice.Len() - 1).Addr().UnsafePointer(), -1}
}

// meet notes a slice, so that its suffixes can be traced back to it.
func (d *Digests) meet(slice reflect.Value) {
	if d == nil || slice.Len() <= sliceBlock {
		return
	}
	if r, _ := d.get(endOf(slice)); r.length < slice.Len() {
		d.put(endOf(slice), remembered{longest: slice.Interface(), length: slice.Len()}, 0)
	}
}

// rejoin returns the list of heads and then tail, with no copy, if tail is a suffix
// of a known slice in which they come before it. A pattern that has taken a slice
// apart leaves such cells.
func (d *Digests) rejoin(h Host, heads []Node, tail Node) (Node, bool) {
	rest := reflect.ValueOf(tail)
	if d == nil || rest.Len() <= sliceBlock {
		return nil, false
	}
	r, _ := d.get(endOf(rest))
	start := r.length - rest.Len() - len(heads)
	if start < 0 {
		return nil, false
	}
	list := reflect.ValueOf(r.longest).Slice3(start, r.length, r.length)
	for i, head := range heads {
		if equal, _ := Equal(h, head, Of(list.Index(i).Interface())); !equal {
			return nil, false
		}
	}
	return list.Interface(), true
}

func (d *Digests) add(ref reference, r remembered) {
	if d.recent == nil || len(d.recent) >= max(leastGeneration, keysPerGeneration*d.mostInOneKey) {
		d.recent, d.older = map[reference]remembered{}, d.recent
	}
	d.recent[ref] = r
}
