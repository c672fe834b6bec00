package logic_test

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"

	. "github.com/ramify/ramify/logic"
)

func TestLeftRecursionAllocatesLittleMoreThanItHolds(t *testing.T) {
	const limit, goalSize = 200_000, 16
	x := Var[int]()
	var body Goal
	body = Conj(Delay(func() Goal { return body }), Eq(x, x))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	assert.ErrorIs(t, errorOf(body, MaxPending(limit)), ErrPendingLimit)
	runtime.ReadMemStats(&after)
	assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(3.5*goalSize*limit))
}
