package forecast

// tolerance is how many times its estimate a search may take before that is false.
const tolerance = 2

// Credibility checks a search's estimates against what follows them. Once they have
// been false for some stretch of nodes, it believes none that puts the end nearer
// than another such stretch. All its figures are counts of nodes.
type Credibility struct {
	// The estimate that will be tested first was made at madeAt, and is false at falseAt.
	madeAt, falseAt float64
	// The present run of false estimates began at falseSince.
	falseSince, earliestEnd float64
}

// Note takes the estimate that left nodes remain after done.
func (c *Credibility) Note(done, left float64) {
	refuted := c.falseAt > 0 && done > c.falseAt
	if refuted {
		if c.madeAt > c.earliestEnd || c.earliestEnd == 0 {
			c.falseSince = c.madeAt
		}
		c.earliestEnd = done + (done - c.falseSince)
	}
	if falseAt := done + tolerance*left; refuted || c.falseAt == 0 || falseAt < c.falseAt {
		c.madeAt, c.falseAt = done, falseAt
	}
}

// Believes reports whether an estimate is worth showing, after those noted.
func (c *Credibility) Believes(done, left float64) bool { return done+left >= c.earliestEnd }
