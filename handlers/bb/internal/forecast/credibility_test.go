package forecast

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestCredibility(t *testing.T) {
	const end = 1e6
	for name, c := range map[string]struct {
		left     func(done float64) float64
		believed bool
	}{
		"exact":                 {func(done float64) float64 { return end - done }, true},
		"a third too hopeful":   {func(done float64) float64 { return (end - done) * 2 / 3 }, true},
		"far too gloomy":        {func(float64) float64 { return 1e9 }, true},
		"hopeful only at first": {func(done float64) float64 { return min(done*done/1e5, end-done) }, true},
		"always nearly done":    {func(float64) float64 { return 2e4 }, false},
		"a tenth more, always":  {func(done float64) float64 { return done / 10 }, false},
	} {
		var record Credibility
		for done := 1e4; done < end; done += 1e4 {
			if record.Note(done, c.left(done)); done > end/2 {
				assert.Equal(t, c.believed, record.Believes(done, c.left(done)), "%s, after %v", name, done)
			}
		}
	}
}
