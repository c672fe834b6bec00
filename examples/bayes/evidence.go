package main

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/ramify/ramify/internal/format/bif"
)

// evidence is the items of the -given flag, each "variable=state".
type evidence []string

func (e *evidence) String() string { return strings.Join(*e, ",") }

// Quotes keep a comma or an = in a name.
var (
	items      = regexp.MustCompile(`(?:"[^"]*"|[^,])+`)
	assignment = regexp.MustCompile(`(?s)^("[^"]*"\s*|[^=]*)=(.*)`)
)

func unquoted(name string) string {
	if name = strings.TrimSpace(name); len(name) > 1 && name[0] == '"' && name[len(name)-1] == '"' {
		return name[1 : len(name)-1]
	}
	return name
}

func (e *evidence) Set(text string) error {
	for _, item := range items.FindAllString(text, -1) {
		switch item = strings.TrimSpace(item); {
		case strings.Contains(item, "="):
			*e = append(*e, item)
		case item != "":
			return fmt.Errorf("expected VARIABLE=STATE, got %q", item)
		}
	}
	return nil
}

// resolve splits each item at its first =, since a state may be called >=7.5.
func (e *evidence) resolve(network bif.Network) ([]observation, error) {
	var observations []observation
	for _, item := range *e {
		sides := assignment.FindStringSubmatch(item)
		variable, err := network.Variable(unquoted(sides[1]))
		if err != nil {
			return nil, err
		}
		state, err := network[variable].State(unquoted(sides[2]))
		if err != nil {
			return nil, err
		}
		observations = append(observations, observation{variable, state})
	}
	return observations, nil
}
