// Arity writes the functions and types of package logic that come in a version
// for each number of arguments. Run it with go generate.
package main

import (
	"bytes"
	_ "embed"
	"go/format"
	"log"
	"os"
	"strconv"
	"strings"
	"text/template"

	"github.com/samber/lo"
)

//go:embed arity.tmpl
var source string

// An arity is a number of arguments.
type arity int

var words = []string{"one", "two", "three", "four", "five", "six"}

// Of returns the number in words, with a noun, as in "two fields".
func (n arity) Of(noun string) string { return words[n-1] + " " + n.Plural(noun) }

// Plural returns the noun for so many.
func (n arity) Plural(noun string) string { return noun + lo.Ternary(n > 1, "s", "") }

// List repeats a pattern for each argument, with commas between. In the pattern, $T is
// the argument's type (A, B, ...), $v its name (a, b, ...) and $i its position.
func (n arity) List(pattern string) string { return strings.Join(n.Each(pattern), ", ") }

// Each is List without the commas.
func (n arity) Each(pattern string) []string {
	return lo.Times(int(n), func(i int) string {
		return strings.NewReplacer("$T", string(rune('A'+i)), "$v", string(rune('a'+i)), "$i", strconv.Itoa(i)).Replace(pattern)
	})
}

func generate() ([]byte, error) {
	var code bytes.Buffer
	if err := template.Must(template.New("").Parse(source)).Execute(&code, lo.RangeFrom(arity(1), len(words))); err != nil {
		return nil, err
	}
	return format.Source(code.Bytes())
}

func main() {
	code, err := generate()
	if err == nil {
		err = os.WriteFile("arity_gen.go", code, 0o644)
	}
	if err != nil {
		log.Fatal(err)
	}
}
