package deep

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestCopySharesOnlyPointers(t *testing.T) {
	type inner struct{ rows [1][][]int }
	type value struct {
		inner
		byName map[string][]int
		boxed  any
		none   []int
		owner  *[]int
	}
	build := func(shared []int, owner *[]int) value {
		return value{inner{[1][][]int{{shared}}}, map[string][]int{"a": shared}, inner{[1][][]int{{shared}}}, nil, owner}
	}
	shared := []int{1}
	original := build(shared, &shared)
	own := Copy(original)
	shared[0], original.byName["b"] = 2, nil
	assert.Equal(t, build([]int{1}, &shared), own)
	assert.Same(t, &shared, own.owner)
}

func TestCopyEndsOnCyclesAndLongLists(t *testing.T) {
	cycle := []any{nil, nil}
	cycle[0], cycle[1] = cycle, cycle
	own := Copy(cycle)
	assert.Same(t, &own[0], &own[0].([]any)[0])
	assert.NotSame(t, &cycle[0], &own[0])

	var list []any
	for range 100_000 {
		list = []any{list}
	}
	assert.NotSame(t, &list[0], &Copy(list)[0])
}

func TestSnapshot(t *testing.T) {
	numbers := []float64{1}
	changed := Snapshot(&numbers)
	assert.False(t, changed())
	numbers[0] = math.NaN()
	assert.True(t, changed())
	assert.Nil(t, Snapshot(&numbers))
	assert.Nil(t, Snapshot(numbers))
}

func TestSizeCountsWhatAValueHolds(t *testing.T) {
	text := strings.Repeat("x", 1000)
	assert.InDelta(t, 1000, Size(text), 50)
	assert.InDelta(t, 1000, Size(&text), 50)
	assert.InDelta(t, 3000, Size(struct{ all any }{[]string{text, text, text}}), 150)
	assert.InDelta(t, 2000, Size(map[int]string{1: text, 2: text}), 150)
}
