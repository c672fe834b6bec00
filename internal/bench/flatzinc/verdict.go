package main

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/samber/lo"
)

// A verdict is what a run has established. Its objective is 0 if it has none.
type verdict struct {
	status    string
	objective int
}

// The statuses, as reference.tsv has them.
const (
	solved        = "solved" // a proven optimum, or a solution where there is no objective
	feasible      = "feasible"
	unsatisfiable = "unsatisfiable"
	unknown       = "unknown"
)

func (v verdict) found() bool    { return v.status == solved || v.status == feasible }
func (v verdict) finished() bool { return v.status == solved || v.status == unsatisfiable }

func (v verdict) describe(sense string) string {
	if !v.found() || sense == "satisfy" {
		return v.status
	}
	return fmt.Sprint(v.status, " ", v.objective)
}

func contradict(a, b verdict, sense string) bool {
	refutes := func(solution, proof verdict) bool {
		better := lo.Ternary(sense == "maximize", solution.objective > proof.objective, solution.objective < proof.objective)
		return solution.found() && (proof.status == unsatisfiable || proof.status == solved && better)
	}
	return refutes(a, b) || refutes(b, a)
}

func statistic(output, name string) string {
	return lo.LastOrEmpty(regexp.MustCompile(`mzn-stat: ` + name + `=(-?\d+)`).FindStringSubmatch(output))
}

// verdictOf reads the output of a solver that was given -s.
func verdictOf(output, sense string) verdict {
	objective, _ := strconv.Atoi(statistic(output, "objective"))
	switch {
	case strings.Contains(output, "=====UNSATISFIABLE====="):
		return verdict{status: unsatisfiable}
	case !strings.Contains(output, "----------\n"):
		return verdict{status: unknown}
	case sense == "satisfy" || strings.Contains(output, "==========\n"):
		return verdict{solved, objective}
	}
	return verdict{feasible, objective}
}
