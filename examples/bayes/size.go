package main

import (
	"errors"
	"fmt"
	"math"

	"github.com/ramify/ramify/handlers/prob"
)

const mostNodes = math.MaxInt32

// tooLarge words a [prob.ErrTooLarge] in terms of the command's flags, and ends
// with what to do instead of raising -max-nodes.
func tooLarge(err error, maxNodes int, instead string) error {
	var size *prob.SizeError
	if !errors.As(err, &size) {
		return fmt.Errorf("the network is too large for a diagram of %d nodes; raise -max-nodes, if there is memory for more, or %s", maxNodes, instead)
	}
	const bytesPerEntry = 16
	// Planning stops at the first part that does not fit, and a later one may need more.
	need := fmt.Sprintf("it needs tables of at least %.3g entries (%s)", size.Entries, memory(size.Entries*bytesPerEntry))
	if nodes := math.Ceil(size.Entries / (size.Limit / float64(maxNodes))); nodes <= mostNodes {
		return fmt.Errorf("the network is too large for a diagram of %d nodes; %s, so raise -max-nodes to %.0f or more, or %s",
			maxNodes, need, nodes, instead)
	}
	return fmt.Errorf("the network is too large for any -max-nodes; %s, so %s", need, instead)
}

func memory(bytes float64) string {
	units := []string{"bytes", "kB", "MB", "GB", "TB", "PB", "EB"}
	for len(units) > 1 && bytes >= 999.5 {
		bytes, units = bytes/1000, units[1:]
	}
	return fmt.Sprintf("%.3g %s", bytes, units[0])
}
