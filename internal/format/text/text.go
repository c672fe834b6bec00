// Package text reads text as people save it, and reports what is wrong
// with it as "file:line: cause".
//
// [Read] decodes a file into lines. [File.Table] splits lines into fields and
// settles how the file writes its numbers. What a file leaves ambiguous is an
// error that says how to mend it. [Save] replaces a file whole or not at all.
package text

import (
	"io"
	"os"
	"strings"
	"unicode/utf8"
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
		var none T
		return none, fileError(path, err)
	}
	defer func() { _ = f.Close() }() // nothing was written, so nothing can be lost
	return read(path, f)
}

// Read decodes r, which may be UTF-8, UTF-16, UTF-32 or Latin-1, with lines
// that end in LF, CRLF or CR, and packed by gzip or not. The name is used in errors.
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
		return nil, fileError(name, err)
	}
	f := &File{Name: name}
	if len(data) > MaxBytes {
		return nil, f.Errorf(1, "the file is larger than the limit of %d MiB", MaxBytes>>20)
	}
	if isGzip(data) {
		if data, err = unpack(data); err != nil {
			return nil, f.Errorf(1, "%w", err)
		}
	}
	text, err := decode(data)
	if err != nil {
		return nil, f.Errorf(1, "%w", err)
	}
	number := 0
	for line := range strings.SplitSeq(normalize(text), "\n") {
		number++
		switch {
		case strings.ContainsRune(line, 0):
			return nil, f.Errorf(number, "this is not text; save it as plain text or CSV")
		case strings.TrimSpace(line) == "":
		case len(f.Lines)+len(f.Comments) == MaxLines:
			return nil, f.Errorf(number, "the file is longer than the limit of %d lines", MaxLines)
		case skip(Line{Text: line}):
			f.Comments = append(f.Comments, Line{Number: number, Text: line})
		default:
			f.Lines = append(f.Lines, Line{Number: number, Text: line})
		}
	}
	return f, nil
}

// LastLine returns the number of the last line that has content, which is
// where to report that something is missing. It is 1 for an empty file.
func (f *File) LastLine() int {
	if len(f.Lines) == 0 {
		return 1
	}
	return f.Lines[len(f.Lines)-1].Number
}

// normalizer unifies line endings, and undoes what editors add unseen.
var normalizer = strings.NewReplacer(
	"\r\r\n", "\n", "\r\n", "\n", "\r", "\n",
	"\ufeff", "", // byte-order mark, also in the middle of joined files
	"\u200b", "", // zero-width space
	"\x1a", "", // DOS end of file
	"\u2212", "-", // typographic minus
)

func normalize(text string) string {
	// Most files are ASCII with nothing to replace: spare those the copy.
	for i := range len(text) {
		if c := text[i]; c == '\r' || c == '\x1a' || c >= utf8.RuneSelf {
			return normalizer.Replace(text)
		}
	}
	return text
}

// Survives reports whether text, written as part of a line, is read unchanged.
func Survives(text string) bool {
	return utf8.ValidString(text) && !strings.ContainsAny(text, "\n\x00") && normalize(text) == text
}

// IsComment reports whether l begins with # or //, or is a Markdown fence.
func (l Line) IsComment() bool {
	line := strings.TrimSpace(l.Text)
	if isSpreadsheetError(line) {
		return false
	}
	return strings.HasPrefix(line, "#") || strings.HasPrefix(line, "//") || strings.HasPrefix(line, "```")
}

// isSpreadsheetError spots a failed formula, whose row must not vanish as a comment.
func isSpreadsheetError(s string) bool {
	for _, code := range [...]string{"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!"} {
		if strings.HasPrefix(s, code) {
			return true
		}
	}
	return false
}
