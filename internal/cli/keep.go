package cli

import (
	"errors"
	"fmt"
	"strconv"
)

const maxKeep = 1_000_000

// KeepFlag declares -keep, and sets keep to its default of 1. what ends the words "print the N" in
// the help, and says what counts as one solution.
func (c *Command) KeepFlag(keep *int, what string) {
	*keep = 1
	c.Flags.Func("keep", "print the `N` "+what+" (default 1)", func(input string) (err error) {
		if *keep, err = strconv.Atoi(input); err != nil || *keep < 1 || *keep > maxKeep {
			return fmt.Errorf("expected a number from 1 to %d", maxKeep)
		}
		return nil
	})
}

// RefuseKeep declares a -keep that takes only 1, for a model that cannot rank its solutions.
func (c *Command) RefuseKeep(why string) {
	c.Flags.Func("keep", "`N` must be 1: "+why, func(input string) error {
		if input != "1" {
			return errors.New("it must be 1: " + why)
		}
		return nil
	})
}
