package jobshop

import (
	"github.com/samber/lo"

	"github.com/ramify/ramify/internal/format/heading"
	"github.com/ramify/ramify/internal/format/text"
)

// The fields of the size line in Taillard's files. After the jobs and machines come
// the generator's seeds, and two bounds that are not used here.
const taillardFields, flowShopFields = 6, 5

// hasMatrices reports whether the rows are laid out as in Taillard's files, which
// some copies give with no seeds and no headings.
func (p *parser) hasMatrices() bool {
	data := lo.Filter(p.rows, func(r text.Row, _ int) bool { return r.Numbers() > 0 })
	return len(data) == 2*p.jobs && lo.EveryBy(data, func(r text.Row) bool { return len(r.Fields) == p.machines })
}

// matrices reads one of durations and one of machines, each with a row for a job.
func (p *parser) matrices() ([][]Operation, error) {
	var durations, machines []text.Row
	for range 2 {
		ofMachines := durations != nil
		for ; len(p.rows) > 0 && isText(p.rows[0]); p.rows = p.rows[1:] {
			if row := p.rows[0]; durations == nil && machines == nil && len(row.Fields) <= 2 {
				ofMachines = heading.Column(row, "machine", "machines") >= 0 && heading.Column(row, "time", "times", "duration", "durations") < 0
			}
		}
		rows, err := p.take(lo.Ternary(ofMachines, "rows of machines", "rows of times"))
		if err != nil {
			return nil, err
		}
		for _, row := range rows {
			if len(row.Fields) != p.machines {
				return nil, p.Errorf(row.Line, "expected %d rows of %d %s, got %s", p.jobs, p.machines, lo.Ternary(ofMachines, "machines", "times"), row.Quote())
			}
		}
		if ofMachines {
			machines = rows
		} else {
			durations = rows
		}
	}
	return lo.MapErr(durations, func(row text.Row, job int) ([]Operation, error) {
		return lo.MapErr(row.Fields, func(_ string, i int) (Operation, error) { return p.operation(machines[job], i, row, i) })
	})
}
