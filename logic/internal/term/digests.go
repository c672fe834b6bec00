package term

import (
	"sync"
	"sync/atomic"
)

// Digests remembers, from one key to the next, the text of long parts. It keeps
// each from the collector, so that nothing else can come to have its address. To
// bound that it has two generations, and forgets what a whole one did not use.
type Digests struct {
	used          atomic.Bool // spares short keys the lock
	mu            sync.Mutex
	recent, older map[reference][]byte
	mostInOneKey  int
}

// A generation holds at least this many parts, and several of the largest key's
// worth, which pays for writing that one again.
const (
	leastGeneration   = 4096
	keysPerGeneration = 4
)

func (d *Digests) get(ref reference) (text []byte, ok bool) {
	if d == nil || !d.used.Load() {
		return nil, false
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	if text, ok = d.recent[ref]; !ok {
		if text, ok = d.older[ref]; ok {
			d.add(ref, text)
		}
	}
	return text, ok
}

// put notes the nth long part of one key.
func (d *Digests) put(ref reference, text []byte, nth int) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.mostInOneKey = max(d.mostInOneKey, nth)
	d.add(ref, text)
	d.used.Store(true)
}

func (d *Digests) add(ref reference, text []byte) {
	if d.recent == nil || len(d.recent) >= max(leastGeneration, keysPerGeneration*d.mostInOneKey) {
		d.recent, d.older = map[reference][]byte{}, d.recent
	}
	d.recent[ref] = text
}
