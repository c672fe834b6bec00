// Package text reads text as people save it, and reports what is wrong
// with it as "file:line: cause".
//
// [Read] decodes a file into lines. [File.Table] splits lines into fields and
// settles how the file writes its numbers. What a file leaves ambiguous is an
// error that says how to mend it.
//
// A file is UTF-8, or UTF-16 with a byte-order mark, and may have CRLF, blank lines, a
// title or a header. In another encoding a comment or an unused label does no harm, but a
// spoiled name or number is refused. Gzip is recognised whatever the file's name. Quotes
// are as in CSV, so the separator comes right after a closing one. A number such as 1,234
// is refused unless the file settles its decimal mark.
//
// A line that begins with # or // is a comment, except inside quotes. A comment that names
// the columns, such as "# y,x", is a header. A header that cannot be followed is refused,
// and so is a title that could be a damaged row: begin it with #. A truncated file is
// refused if it declares its size, unless the cut falls inside its last number.
package text

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"

	"github.com/samber/lo"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Limits on a file, so that a wrong one cannot exhaust memory.
const (
	MaxBytes = 64 << 20  // packed or unpacked
	MaxLines = 2_000_000 // not counting blank ones
)

// A File is decoded text.
type File struct {
	Name string
	// Lines leaves out blank lines and, if it comes from [Read], comments.
	Lines []Line
	// Comments holds the lines that were left out as comments. One may yet prove
	// to be a header, or the rest of a quoted cell.
	Comments []Line

	undecoded map[int]bool // the numbers of the lines that hold U+FFFD
}

// A Line is one line of a File, without its ending.
type Line struct {
	Number int // from 1, as an editor counts
	Text   string
}

// Load opens the file at path and hands it to read.
func Load[T any](path string, read func(name string, r io.Reader) (T, error)) (T, error) {
	f, err := os.Open(path)
	if err != nil {
		return lo.Empty[T](), FileError(path, err)
	}
	defer func() { _ = f.Close() }() // nothing was written, so nothing can be lost
	return read(path, f)
}

// Read decodes r as UTF-8, or as UTF-16 if it has a byte-order mark. Other bytes
// become U+FFFD. r may be packed by gzip. The name is used in errors.
func Read(name string, r io.Reader) (*File, error) {
	return read(name, r, Line.IsComment)
}

// ReadWithComments is [Read] for a format in which a line that looks like a
// comment may be the end of something else.
func ReadWithComments(name string, r io.Reader) (*File, error) {
	return read(name, r, func(Line) bool { return false })
}

func read(name string, r io.Reader, skip func(Line) bool) (*File, error) {
	data, err := io.ReadAll(io.LimitReader(r, MaxBytes+1))
	if err != nil {
		return nil, FileError(name, err)
	}
	f := &File{Name: name, undecoded: map[int]bool{}}
	if len(data) > MaxBytes {
		return nil, f.Errorf(1, "the file is larger than the limit of %d MiB", MaxBytes>>20)
	}
	if data, err = unpack(data); err == nil {
		data, _, err = transform.Bytes(unicode.BOMOverride(unicode.UTF8.NewDecoder()), data)
	}
	if err != nil {
		return nil, f.Errorf(1, "%w", err)
	}
	number := 0
	for line := range strings.SplitSeq(lineEndings.Replace(string(data)), "\n") {
		number++
		switch {
		case strings.ContainsRune(line, 0):
			return nil, f.Errorf(number, "this is not text in UTF-8; unpack an archive, and save a workbook or other text as UTF-8 text or CSV")
		case strings.TrimSpace(line) == "":
		case len(f.Lines)+len(f.Comments) == MaxLines:
			return nil, f.Errorf(number, "the file is longer than the limit of %d lines", MaxLines)
		case skip(Line{Text: line}):
			f.Comments = append(f.Comments, Line{Number: number, Text: line})
		default:
			f.Lines = append(f.Lines, Line{Number: number, Text: line})
		}
		if Undecoded(line) {
			f.undecoded[number] = true
		}
	}
	return f, nil
}

var lineEndings = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

// Undecoded reports whether text stands for bytes that were not UTF-8.
func Undecoded(text string) bool { return strings.ContainsRune(text, '\ufffd') }

// unpack undoes any gzip. It stops at MaxBytes, however much a small file holds.
func unpack(data []byte) ([]byte, error) {
	if !bytes.HasPrefix(data, []byte("\x1f\x8b")) {
		return data, nil
	}
	r, err := gzip.NewReader(bytes.NewReader(data))
	if err == nil {
		data, err = io.ReadAll(io.LimitReader(r, MaxBytes+1))
	}
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return nil, errors.New("the compressed file is cut short")
	case err != nil:
		return nil, fmt.Errorf("the compressed file is corrupt (%w)", err)
	case len(data) > MaxBytes:
		return nil, fmt.Errorf("the file unpacks to more than the limit of %d MiB", MaxBytes>>20)
	}
	return data, nil
}

// LastLine returns the number of the last line that has content, which is
// where to report that something is missing. It is 1 for an empty file.
func (f *File) LastLine() int { return lo.LastOr(f.Lines, Line{Number: 1}).Number }

// IsComment reports whether l begins with # or //, or is a Markdown fence.
func (l Line) IsComment() bool {
	line := strings.TrimSpace(l.Text)
	return strings.HasPrefix(line, "#") && !isSpreadsheetError(line) || strings.HasPrefix(line, "//") || strings.HasPrefix(line, "```")
}

// isSpreadsheetError spots a failed formula, whose row must not vanish as a comment.
var isSpreadsheetError = regexp.MustCompile(`^#(N/A|NAME\?|(DIV/0|VALUE|REF|NUM|NULL|SPILL|CALC|ERROR)!)`).MatchString
