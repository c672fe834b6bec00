package logic_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ramify/ramify/internal/oracle/heap"
	. "github.com/ramify/ramify/logic"
)

func TestLeftRecursionAllocatesLittleMoreThanItHolds(t *testing.T) {
	const limit, goalSize = 200_000, 16
	x := Var[int]()
	var body Goal
	body = Conj(Delay(func() Goal { return body }), Eq(x, x))
	allocated := heap.Allocated(func() { assert.ErrorIs(t, errorOf(body, MaxPending(limit)), ErrPendingLimit) })
	assert.Less(t, allocated, 3.5*goalSize*limit)
}
