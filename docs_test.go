package ramify_test

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	// The samples need these. To import them has go test build them first, and not twice at once.
	_ "github.com/ramify/ramify/handlers/bb/watch"
	_ "github.com/ramify/ramify/handlers/fd"
	_ "github.com/ramify/ramify/handlers/prob"
	_ "github.com/ramify/ramify/handlers/search"
	_ "github.com/ramify/ramify/handlers/table"
)

// A block is a fenced block of a Markdown page.
type block struct {
	language, text string
	line           int
}

var (
	openingFence = regexp.MustCompile("^(\\s*)(```+)\\s*(\\w*)")
	mainPackage  = regexp.MustCompile(`(?m)^package main$`)
	mainFunction = regexp.MustCompile(`(?m)^func main\(\)`)
)

func fencedBlocks(page string) ([]block, error) {
	var blocks []block
	var indent, fence string
	for i, line := range strings.Split(strings.ReplaceAll(page, "\r\n", "\n"), "\n") {
		switch opening := openingFence.FindStringSubmatch(line); {
		case fence == "" && opening != nil:
			indent, fence = opening[1], opening[2]
			blocks = append(blocks, block{language: opening[3], line: i + 1})
		case fence == "":
		case strings.TrimSpace(line) == fence:
			fence = ""
		default:
			blocks[len(blocks)-1].text += strings.TrimPrefix(line, indent) + "\n"
		}
	}
	if fence != "" {
		return nil, fmt.Errorf("the block at line %d is never closed", blocks[len(blocks)-1].line)
	}
	return blocks, nil
}

// unindented begins and ends with a newline, so that only whole lines match.
func unindented(code string) string {
	lines := strings.Split(strings.TrimSpace(code), "\n")
	return "\n" + strings.Join(lo.Map(lines, func(line string, _ int) string { return strings.TrimSpace(line) }), "\n") + "\n"
}

func goSources(t *testing.T) []string {
	var sources []string
	require.NoError(t, filepath.WalkDir(".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && path != "." && (strings.HasPrefix(entry.Name(), ".") || entry.Name() == "testdata"):
			return fs.SkipDir
		case entry.IsDir() || filepath.Ext(path) != ".go":
			return nil
		}
		code, err := os.ReadFile(path)
		sources = append(sources, unindented(string(code)))
		return err
	}))
	return sources
}

// unoptimised halves the time to compile a sample. The library beneath it is built as usual.
const unoptimised = "-gcflags=-N -l -dwarf=false"

func runProgram(t *testing.T, code string) string {
	path := filepath.Join(t.TempDir(), "main.go")
	require.NoError(t, os.WriteFile(path, []byte(code), 0o600))
	var stderr strings.Builder
	program := exec.CommandContext(t.Context(), "go", "run", unoptimised, path)
	program.Stderr = &stderr
	stdout, err := program.Output()
	require.NoError(t, err, stderr.String())
	return string(stdout)
}

// A whole program must run, and print the text block after it, if there is one.
// Any other Go block must be an excerpt of code that is compiled.
func TestTheGoInTheDocsIsReal(t *testing.T) {
	sources, programs := goSources(t), 0
	for _, page := range append(lo.Must(filepath.Glob("docs/*.md")), "README.md") {
		text, err := os.ReadFile(page)
		require.NoError(t, err)
		blocks, err := fencedBlocks(string(text))
		require.NoError(t, err, page)
		for i, b := range blocks {
			if b.language != "go" {
				continue
			}
			whole := mainPackage.MatchString(b.text) && mainFunction.MatchString(b.text)
			if whole {
				programs++
			}
			t.Run(fmt.Sprintf("%s:%d", filepath.Base(page), b.line), func(t *testing.T) {
				if !whole {
					excerpt := unindented(b.text)
					found := lo.SomeBy(sources, func(source string) bool { return strings.Contains(source, excerpt) })
					assert.True(t, found, "no .go file holds these lines:\n%s", b.text)
					return
				}
				printed := runProgram(t, b.text)
				if i+1 < len(blocks) && blocks[i+1].language == "text" {
					assert.Equal(t, blocks[i+1].text, printed)
				}
			})
		}
	}
	assert.Positive(t, programs, "the README opens with a whole program")
}

var (
	link        = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInAnchor = regexp.MustCompile(`[^\w -]`)
	anyCode     = regexp.MustCompile("(?s)```.*?```|`[^`]*`")
)

func anchorsOf(page []byte) []string {
	return lo.Map(heading.FindAllStringSubmatch(string(page), -1), func(h []string, _ int) string {
		return strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-")
	})
}

func TestTheLinksInTheDocsLeadSomewhere(t *testing.T) {
	for _, page := range append(lo.Must(filepath.Glob("docs/*.md")), "README.md", "CHANGELOG.md") {
		prose := anyCode.ReplaceAllString(string(lo.Must(os.ReadFile(page))), "code")
		for _, l := range link.FindAllStringSubmatch(prose, -1) {
			target := lo.Ternary(l[1] == "", page, filepath.Join(filepath.Dir(page), l[1]))
			if _, err := os.Stat(target); assert.NoError(t, err, page) && l[2] != "" {
				assert.Contains(t, anchorsOf(lo.Must(os.ReadFile(target))), l[2], "%s links to %s", page, target)
			}
		}
	}
}

func TestFencedBlocks(t *testing.T) {
	blocks, err := fencedBlocks("prose\n```go\na\n\tb\n```\n- item\n  ````text\n  ```\n  ````\n")
	require.NoError(t, err)
	assert.Equal(t, []block{{"go", "a\n\tb\n", 2}, {"text", "```\n", 7}}, blocks)

	_, err = fencedBlocks("\n```go\na\n")
	assert.ErrorContains(t, err, "line 2")
}
