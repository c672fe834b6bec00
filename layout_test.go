package ramify_test

import (
	"fmt"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const module = "github.com/ramify/ramify"

// An area is some directories, with all that is beneath them.
type area []string

func (a area) holds(file string) bool {
	return slices.ContainsFunc(a, func(dir string) bool { return dir == "." || strings.HasPrefix(file+"/", dir+"/") })
}

var examples = area{"examples", "cluster/examples"}

// kits serve tests, ours and users'.
var kits = area{"handlers/handlertest", "handlers/bb/bbtest", "handlers/exhaust", "handlers/internal/harness", "handlers/internal/oracle"}

// A rule forbids the files in from, but for those in except, to import from to.
type rule struct {
	says             string
	from, except, to area
	testsToo         bool
}

var layout = []rule{
	{
		says: "a library package imports neither the root's internal nor an example",
		from: area{"."}, except: append(area{"internal"}, examples...), to: append(area{"internal"}, examples...),
	},
	{
		says: "of internal, only bench imports an example",
		from: area{"internal"}, except: area{"internal/bench"}, to: examples, testsToo: true,
	},
	{
		says: "a file reader knows no search",
		from: area{"internal/format"}, to: area{"logic", "handlers", "cluster", "internal/cli"}, testsToo: true,
	},
	{
		says: "only tests import an oracle",
		from: area{"."}, except: area{"internal/oracle"}, to: area{"internal/oracle"},
	},
	{
		says: "only tests and other kits import a test kit",
		from: area{"."}, except: kits, to: kits,
	},
	{
		says: "nothing imports the benchmarks",
		from: area{"."}, except: area{"internal/bench"}, to: area{"internal/bench"},
	},
	{
		says: "logic knows no handler",
		from: area{"logic"}, to: area{"handlers"},
	},
	{
		says: "the machine knows no scheduler",
		from: area{"logic/internal"}, to: area{"logic/explore"},
	},
	{
		says: "the machine knows no compiler, and no index of facts",
		from: area{"logic/internal/vm"}, to: area{"logic/internal/compile", "logic/internal/index"},
	},
	{
		says: "paths, terms, the store and the index of facts know no goal",
		from: area{"logic/internal"}, except: area{"logic/internal/vm", "logic/internal/compile"}, to: area{"logic/internal/vm"},
	},
	{
		says: "a term knows no store",
		from: area{"logic/internal/term"}, to: area{"logic/internal/binding"}, testsToo: true,
	},
}

func (r rule) forbids(file, imported string) bool {
	applies := r.testsToo || !strings.HasSuffix(file, "_test.go")
	return applies && r.from.holds(file) && !r.except.holds(file) && r.to.holds(imported)
}

// breaches reads the source itself, so that no module or build tag hides a file.
func breaches(tree fs.FS) (found []string, err error) {
	err = fs.WalkDir(tree, ".", func(file string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && file != "." && (strings.HasPrefix(entry.Name(), ".") || entry.Name() == "testdata"):
			return fs.SkipDir
		case entry.IsDir() || path.Ext(file) != ".go":
			return nil
		}
		code, err := fs.ReadFile(tree, file)
		if err != nil {
			return err
		}
		parsed, err := parser.ParseFile(token.NewFileSet(), file, code, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range parsed.Imports {
			imported, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, "\"`"), module+"/")
			if broken, ok := lo.Find(layout, func(r rule) bool { return ours && r.forbids(file, imported) }); ok {
				found = append(found, fmt.Sprintf("%s imports %s, but %s", file, imported, broken.says))
			}
		}
		return nil
	})
	return found, err
}

func TestImportsFollowTheLayout(t *testing.T) {
	found, err := breaches(os.DirFS("."))
	require.NoError(t, err)
	assert.Empty(t, found)
}

func TestAnImportAgainstTheLayoutIsFound(t *testing.T) {
	for _, c := range []struct {
		file, imported string
		breaches       int
	}{
		{"doc.go", "internal/cli", 1},
		{"handlers/prob/a.go", "internal/format/bif", 1},
		{"handlers/prob/a.go", "handlers/prob/internal/mdd", 0},
		{"cluster/a.go", "examples/knapsack/model", 1},
		{"cluster/examples/knapsack/a.go", "examples/knapsack/model", 0},
		{"internal/cli/a_test.go", "examples/tsp/model", 1},
		{"internal/bench/workload/a.go", "examples/tsp/model", 0},
		{"internal/benchmarks/a.go", "examples/tsp/model", 1},
		{"internal/format/bif/a.go", "handlers/prob", 1},
		{"internal/format/bif/a.go", "logic", 1},
		{"examples/tsp/a.go", "internal/oracle/dataset", 1},
		{"examples/tsp/a_test.go", "internal/oracle/dataset", 0},
		{"examples/tsp/a.go", "internal/bench/workload", 1},
		{"examples/tsp/a.go", "handlers/bb/bbtest", 1},
		{"examples/tsp/a_test.go", "handlers/bb/bbtest", 0},
		{"cluster/a.go", "handlers/handlertest", 1},
		{"handlers/bb/a.go", "handlers/internal/harness", 1},
		{"handlers/cut/a.go", "handlers/internal/oracle/composition", 1},
		{"handlers/handlertest/a.go", "handlers/internal/harness", 0},
		{"logic/a.go", "handlers/cut", 1},
		{"logic/internal/vm/a.go", "logic/internal/index", 1},
		{"logic/internal/path/a.go", "logic/internal/vm", 1},
		{"logic/internal/compile/a.go", "logic/internal/vm", 0},
		{"logic/internal/term/a.go", "logic/internal/binding", 1},
		{"logic/internal/binding/a.go", "logic/internal/term", 0},
	} {
		code := fmt.Appendf(nil, "package a; import _ %q", module+"/"+c.imported)
		found, err := breaches(fstest.MapFS{c.file: {Data: code}})
		require.NoError(t, err)
		assert.Len(t, found, c.breaches, "%s imports %s", c.file, c.imported)
	}
}
