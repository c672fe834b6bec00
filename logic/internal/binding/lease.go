package binding

import (
	"sync"

	"github.com/ramify/ramify/logic/internal/term"
)

// A Lease lends a runner's store to whoever reads its versions while it waits
// for a handler or a consumer. The runner holds the lock at all other times,
// and a reader then walks the version instead. Once the run has ended, readers
// share a store of their own, so that reading its answers in turn is linear.
type Lease struct {
	term.Opaque
	lock     sync.Mutex
	bindings *Bindings
}

// Lease returns the lease of b, after which b needs [Bindings.EndLease].
func (b *Bindings) Lease() *Lease {
	if b.lease == nil {
		b.lease = &Lease{bindings: b}
		b.lease.lock.Lock()
	}
	return b.lease
}

// Lend opens the lease until Reclaim. The present bindings must be a version.
func (b *Bindings) Lend() {
	b.lent = true
	b.lease.lock.Unlock()
}

// Reclaim waits for a reader that has the store, and takes it back.
func (b *Bindings) Reclaim() {
	b.lease.lock.Lock()
	b.lent = false
}

// EndLease keeps the lease from keeping the runner alive, also after a panic.
func (b *Bindings) EndLease() {
	if b.lent {
		b.Reclaim()
	}
	if b.lease != nil {
		b.lease.bindings = nil
		b.lease.lock.Unlock()
	}
}

// Read applies f to n under ver, from any goroutine. l may be nil.
func (l *Lease) Read(ver *Version, n term.Node, f func(term.Environment, term.Node) (term.Node, error)) (term.Node, error) {
	if l == nil || !l.lock.TryLock() {
		return f(&versionReader{unread: ver}, n)
	}
	defer l.lock.Unlock()
	if l.bindings == nil {
		l.bindings = &Bindings{store: newStore()}
	}
	b := l.bindings
	b.moveTo(ver)
	b.stale = true
	return f((*storeReader)(&b.store), n)
}
