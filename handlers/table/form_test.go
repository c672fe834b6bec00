package table_test

import (
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/table"
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/explore"
)

// Member numbers its choices among cells otherwise than in a slice, and a replay
// leaves out the caller whose list a table's answer was made from.
func TestAReplayDoesNotRestOnTheFormOfTheFirstCallersList(t *testing.T) {
	type list = logic.Term[[]int]
	echo := table.Relation3("echo", func(in, out list, _ logic.Term[int]) logic.Goal { return logic.Eq(out, in) })
	items := lo.Range(11)
	slice, cells := logic.Val(items), logic.List(lo.Map(items, func(i, _ int) logic.Term[int] { return logic.Val(i) })...)
	x := logic.Var[int]()
	resume := func(g logic.Goal, from explore.Path) (answers []int, rests []explore.Path) {
		explorer := explore.NewExplorer(t.Context(), explore.Policy[int]{
			Visit:  func(_, label int) (int, bool) { return label, true },
			Digest: func(int) uint64 { return 0 },
		})
		for explorer.Start(explore.NewBranch(g, 0, from)); ; {
			event, err := explorer.Next()
			require.NoError(t, err)
			switch event {
			case explore.Exhausted:
				return answers, rests
			case explore.Answered:
				answers = append(answers, lo.Must(explore.AnswerValue(explorer, x)))
				if rest, more := explorer.MarkRest(g, 0); more {
					rests = append(rests, rest.Path())
				}
			}
		}
	}
	for _, callers := range [][]list{{cells, slice}, {slice, cells}} {
		g := table.Scope(logic.Each(callers, func(in list) logic.Goal {
			return logic.Fresh2(func(out list, open logic.Term[int]) logic.Goal {
				return logic.Conj(echo(in, out, open), logic.Member(x, out))
			})
		}))
		all, rests := resume(g, nil)
		require.Equal(t, append(lo.Range(11), items...), all)
		for i, rest := range rests {
			resumed, _ := resume(g, rest)
			assert.Equal(t, all[i+1:], append([]int{}, resumed...), "after %d answers", i+1)
		}
	}
}
