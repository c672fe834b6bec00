package flatzinc

import (
	"strings"

	"github.com/ramify/ramify/internal/format/text"
)

// A scanner stands at one token. After an error it stands at the end, so that every
// loop of the parser stops.
type scanner struct {
	file  *text.File
	taken int    // of the file's lines
	rest  string // of the last of those
	token string // "" at the end
	line  int
	err   error
}

func (s *scanner) fail(format string, args ...any) { s.failAt(s.line, format, args...) }

func (s *scanner) failAt(line int, format string, args ...any) {
	if s.err == nil {
		s.err = s.file.Errorf(line, format, args...)
	}
	s.token, s.rest, s.taken = "", "", len(s.file.Lines)
}

func (s *scanner) expected(what string) {
	if s.token == "" {
		s.fail("expected %s, but the file ends", what)
	}
	s.fail("expected %s, found %s", what, text.Quote(s.token))
}

// next returns the token, and moves on.
func (s *scanner) next() string {
	token := s.token
	for s.rest = trim(s.rest); s.rest == "" || s.rest[0] == '%'; s.taken++ {
		if s.taken == len(s.file.Lines) {
			s.token, s.rest = "", ""
			return token
		}
		s.rest, s.line = trim(s.file.Lines[s.taken].Text), s.file.Lines[s.taken].Number
	}
	if n := tokenLength(s.rest); n > len(s.rest) {
		s.fail("a string has no closing quote")
	} else {
		s.token, s.rest = s.rest[:n], s.rest[n:]
	}
	return token
}

func trim(s string) string {
	for s != "" && s[0] <= ' ' {
		s = s[1:]
	}
	return s
}

func (s *scanner) accept(token string) bool {
	if s.token != token {
		return false
	}
	s.next()
	return true
}

func (s *scanner) expect(token string) {
	if !s.accept(token) {
		s.expected(text.Quote(token))
	}
}

func isDigit(c byte) bool  { return '0' <= c && c <= '9' }
func isLetter(c byte) bool { return c == '_' || 'a' <= c|0x20 && c|0x20 <= 'z' }
func isName(s string) bool { return s != "" && isLetter(s[0]) }

func isNumber(s string) bool {
	s = strings.TrimPrefix(s, "-")
	return s != "" && isDigit(s[0])
}

// tokenLength is more than that of s if a string is left open.
func tokenLength(s string) int {
	n := 1
	switch {
	case isName(s):
		for n < len(s) && (isLetter(s[n]) || isDigit(s[n])) {
			n++
		}
	case isNumber(s):
		for n < len(s) && inNumber(s, n) {
			n++
		}
	case s[0] == '"':
		for ; n < len(s) && s[n] != '"'; n++ {
			if s[n] == '\\' {
				n++
			}
		}
		n++
	case strings.HasPrefix(s, "::"), strings.HasPrefix(s, ".."):
		n++
	default:
		for n < len(s) && s[0] >= 0x80 && s[n]&0xc0 == 0x80 { // the rest of a character
			n++
		}
	}
	return n
}

func inNumber(s string, i int) bool {
	switch s[i] {
	case '.':
		return i+1 < len(s) && isDigit(s[i+1])
	case '+', '-':
		return s[i-1]|0x20 == 'e'
	}
	return isDigit(s[i]) || isLetter(s[i])
}
