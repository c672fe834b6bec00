// Package cputime measures by the processor's time, which other programs disturb less
// than they do the clock's.
package cputime

import (
	"context"
	"time"
)

// WithLimit returns a context that ends when the process has used limit more.
func WithLimit(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(ctx)
	end := Used() + limit
	go func() {
		defer cancel()
		for ticks := time.Tick(20 * time.Millisecond); ctx.Err() == nil && Used() < end; {
			<-ticks
		}
	}()
	return ctx, cancel
}
