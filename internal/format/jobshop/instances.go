package jobshop

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/samber/lo"

	"github.com/ramify/ramify/internal/format/text"
)

// An instance is the lines of a file that hold one job shop.
type instance struct {
	name  string // "" if it has none
	lines []text.Line
	data  int  // how many of the lines have only numbers
	table bool // two of those are adjacent, as they hardly are in prose
}

// label matches the line above an instance of the OR-Library, also as a comment.
var label = regexp.MustCompile(`(?i)^[^\pL\pN]*instance[^\pL\pN]+([\pL\pN][\pL\pN_.-]*)[^\pL\pN]*$`)

func isData(line text.Line) bool {
	return !line.IsComment() && strings.ContainsFunc(line.Text, unicode.IsDigit) && !strings.ContainsFunc(line.Text, unicode.IsLetter)
}

// split starts an instance at each label, and at each of Taillard's headers, which
// name the seeds. It leaves out an introduction above the first label.
func split(lines []text.Line) []instance {
	all := []instance{{}}
	for i, line := range lines {
		last := &all[len(all)-1]
		if isData(line) {
			last.data++
			last.table = last.table || i > 0 && isData(lines[i-1])
		} else if match := label.FindStringSubmatch(line.Text); match != nil {
			if last.data == 0 || last.name == "" && !last.table {
				all = all[:len(all)-1]
			}
			all = append(all, instance{name: match[1]})
		} else if last.data > 2 && !line.IsComment() && strings.Contains(strings.ToLower(line.Text), "seed") {
			all = append(all, instance{})
		}
		last = &all[len(all)-1]
		last.lines = append(last.lines, line)
	}
	return all
}

// choose returns the instance with that name or, failing that, that number.
func choose(file *text.File, which string) (instance, error) {
	all := split(file.Lines)
	named := lo.Filter(all, func(in instance, _ int) bool { return which != "" && strings.EqualFold(in.name, which) })
	number, _ := strconv.Atoi(which)
	switch {
	case len(named) == 1:
		return named[0], nil
	case 1 <= number && number <= len(all):
		return all[number-1], nil
	case len(named) > 1:
		return instance{}, file.Errorf(named[1].lines[0].Number, "a second instance is named %s; choose one by its number", text.Quote(which))
	case which != "":
		return instance{}, file.Errorf(1, "the file has no instance %s; -instance takes %s", text.Quote(which), choices(all))
	case len(all) > 1:
		return instance{}, file.Errorf(all[1].lines[0].Number, "the file holds %d instances; choose one with -instance, which takes %s", len(all), choices(all))
	}
	return all[0], nil
}

func choices(all []instance) string {
	const mostListed = 6
	numbers := lo.Ternary(len(all) == 1, "the number 1", fmt.Sprint("a number from 1 to ", len(all)))
	names := lo.FilterMap(all, func(in instance, _ int) (string, bool) { return fmt.Sprintf("%.40s", in.name), in.name != "" })
	if len(names) == 0 {
		return numbers
	}
	if len(names) > mostListed {
		names = append(names[:mostListed-1], "...", names[len(names)-1])
	}
	return numbers + " or a name: " + strings.Join(names, ", ")
}
