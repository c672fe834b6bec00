package bif

import (
	"regexp"
	"strings"
	"unicode"

	"github.com/ramify/ramify/internal/format/text"
)

const punctuation = "{}()[];"

type kind int

const (
	end kind = iota
	mark
	word
	quoted
)

type token struct {
	kind kind
	text string
	line int
}

// is reports whether t is the given mark or keyword.
func (t token) is(text string) bool {
	return t.kind != quoted && len(t.text) == len(text) && strings.EqualFold(t.text, text)
}

func (t token) isName() bool { return t.kind == word || t.kind == quoted }

func (t token) String() string {
	if t.kind == end {
		return "the end of the file"
	}
	return text.Quote(t.text)
}

// A scanner keeps its first error, and from then on is at the end of the file.
type scanner struct {
	file  *text.File
	lines []text.Line // not yet begun
	rest  string      // of the current line
	line  int
	err   error
}

func (s *scanner) failf(line int, format string, args ...any) {
	if s.err == nil {
		s.err = s.file.Errorf(line, format, args...)
	}
	s.lines, s.rest = nil, ""
}

func (s *scanner) nextLine() bool {
	if len(s.lines) == 0 {
		return false
	}
	s.rest, s.line, s.lines = s.lines[0].Text, s.lines[0].Number, s.lines[1:]
	return true
}

func (s *scanner) next() token {
	for {
		s.rest = strings.TrimLeftFunc(s.rest, isBlank)
		switch {
		case s.rest == "" || strings.HasPrefix(s.rest, "//"):
			for len(s.lines) > 0 && s.lines[0].IsComment() {
				s.lines = s.lines[1:]
			}
			if !s.nextLine() {
				return token{kind: end, line: s.file.LastLine()}
			}
		case strings.HasPrefix(s.rest, "/*"):
			s.skipComment()
		case s.rest[0] == '"':
			if length := closingQuote(s.rest[1:]); length >= 0 {
				text := strings.ReplaceAll(s.rest[1:1+length], `\"`, `"`)
				s.rest = s.rest[length+2:]
				return token{quoted, text, s.line}
			}
			s.failf(s.line, "the quote is not closed on its line")
		case strings.Contains(punctuation, s.rest[:1]):
			return s.take(mark, 1)
		default:
			return s.take(word, wordLength(s.rest))
		}
	}
}

// intervalEnd matches what follows the first bracket of (40_65] or [0.5, 1).
var intervalEnd = regexp.MustCompile(`^[^][(){};",|\s]+(, ?[^][(){};",|\s]+)?[])]`)

// nextInList is next for a list of names, where an interval is one word. Programs
// that discretise a variable give its states such names, and do not quote them.
func (s *scanner) nextInList() token {
	t := s.next()
	if t.is("(") || t.is("[") {
		if rest := intervalEnd.FindString(s.rest); rest != "" {
			return token{word, t.text + s.take(word, len(rest)).text, t.line}
		}
	}
	return t
}

func (s *scanner) take(k kind, length int) token {
	t := token{k, s.rest[:length], s.line}
	s.rest = s.rest[length:]
	return t
}

// skipComment skips a comment that begins here and may span lines.
func (s *scanner) skipComment() {
	line := s.line
	s.rest = s.rest[len("/*"):]
	for {
		_, rest, closed := strings.Cut(s.rest, "*/")
		if s.rest = rest; closed {
			return
		}
		if !s.nextLine() {
			s.failf(line, "/* has no closing */")
			return
		}
	}
}

func isBlank(r rune) bool { return r == ',' || r == '|' || unicode.IsSpace(r) }

// wordLength is generous, as published networks have states like >=7.5 and a/b.
func wordLength(text string) int {
	for i, r := range text {
		if r >= '0' && r <= '9' || r == '.' { // most of a large file
			continue
		}
		if isBlank(r) || strings.ContainsRune(punctuation+`"`, r) || strings.HasPrefix(text[i:], "//") || strings.HasPrefix(text[i:], "/*") {
			return i
		}
	}
	return len(text)
}
