package exhaust_test

import (
	"container/list"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ramify/ramify/handlers/exhaust"
)

func TestAStackAgainstASlice(t *testing.T) {
	report := exhaust.Check(t, func(t *exhaust.T) {
		stack, model := list.New(), []int{}
		for {
			t.Seen(model) // each state goes on once, so the loop ends
			if len(model) < 4 && t.Label("push").Bool() {
				item := t.Label("item").Int(0, 2)
				stack.PushBack(item)
				model = append(model, item)
			} else if last := len(model) - 1; last >= 0 {
				assert.Equal(t, model[last], stack.Remove(stack.Back()))
				model = model[:last]
			}
		}
	}, exhaust.Options{})
	assert.True(t, report.Complete || report.Failed)
}
