package keep

import "github.com/ramify/ramify/handlers/bb/internal/sched"

// A Stream hands on every solution. It is called under the scheduler's lock, so a slow reader
// holds all the workers back.
type Stream struct {
	Scheduler *sched.Scheduler
	Yield     func(solution any) bool
	closed    bool
	// unread has those that other workers had come to when the reader left. A checkpoint stores them.
	unread []*sched.Incumbent
}

// Take implements sched.Keeper.
func (k *Stream) Take(i *sched.Incumbent) bool {
	if k.closed {
		k.unread = append(k.unread, i)
		return false
	}
	k.closed = true // and stays so if the reader panics
	if k.closed = !k.Yield(i.Solution); k.closed {
		k.Scheduler.Stop(sched.Canceled)
	}
	return false
}

// ToBeat implements sched.Keeper.
func (*Stream) ToBeat() (sched.Cost, bool) { return 0, false }

// Kept implements sched.Keeper.
func (k *Stream) Kept() []*sched.Incumbent { return k.unread }

// Err implements sched.Keeper.
func (*Stream) Err() error { return nil }

// Clear implements sched.Keeper.
func (k *Stream) Clear() { k.unread = nil }
