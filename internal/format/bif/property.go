package bif

import (
	"regexp"
	"strings"
)

const (
	numberPattern = `\+?(\d?\.\d+|[01]\.?|\d?\.?\d+\.?[eE][-+]?\d+)`
	entryPattern  = `(?i:\([^()]*\)|\btable|\bdefault)[\s,|]*` + numberPattern + `([\s,|]+` + numberPattern + `)+[\s,|]*`
)

// A property is free text, so a lost semicolon or a stray quote makes it swallow
// a row, and a default would then stand in for that row unseen.
var (
	endsInEntry  = regexp.MustCompile(entryPattern + `$`)
	quotedEntry  = regexp.MustCompile(`[;\n]\s*` + entryPattern + `;`)
	quotedSpread = regexp.MustCompile(`\n|(?i:\bproperty\b)`)
	comments     = regexp.MustCompile(`(?s:/\*.*?\*/)|\s//.*`)
)

// skipProperty skips free text, such as a URL, up to a semicolon outside quotes.
func (s *scanner) skipProperty() {
	line := s.line
	var unquoted strings.Builder
	for {
		switch i := strings.IndexAny(s.rest, `";`); {
		case i >= 0 && s.rest[i] == ';':
			unquoted.WriteString(s.rest[:i])
			if s.rest = s.rest[i+1:]; endsInEntry.MatchString(comments.ReplaceAllString(unquoted.String(), " ")) {
				s.failf(line, "the property runs on into the probabilities on line %d; end it with ; or quote its text", s.line)
			}
			return
		case i >= 0:
			unquoted.WriteString(s.rest[:i])
			s.rest = s.rest[i+1:]
			if text := s.quotedLines(); quotedSpread.MatchString(text) && quotedEntry.MatchString(comments.ReplaceAllString(text, " ")) {
				s.failf(line, `the property's quote runs over probabilities, to line %d; close it, or write \" for a quote in text`, s.line)
			}
		default:
			unquoted.WriteString(s.rest + "\n")
			if !s.nextLine() {
				s.failf(line, "the property has no closing ;")
				return
			}
		}
	}
}

// quotedLines takes the rest of a string, which may span lines.
func (s *scanner) quotedLines() string {
	line := s.line
	var text strings.Builder
	for {
		if i := closingQuote(s.rest); i >= 0 {
			text.WriteString(s.rest[:i])
			s.rest = s.rest[i+1:]
			return text.String()
		}
		text.WriteString(s.rest + "\n")
		if !s.nextLine() {
			s.failf(line, `" has no closing "`)
			return ""
		}
	}
}

// closingQuote returns where a string ends in the rest of its line, or -1. Some
// programs escape a quote and some know no escapes, so \" ends a string such as
// "C:\nets\" if punctuation follows it, and not the next quote.
func closingQuote(text string) int {
	endsItem := func(i int) bool {
		rest := strings.TrimLeft(text[i+1:], " \t")
		return rest != "" && strings.Contains(punctuation+",|", rest[:1])
	}
	pathEnd := -1
	for i := 0; i < len(text); i++ {
		switch {
		case text[i] == '"' && pathEnd >= 0 && !endsItem(i):
			return pathEnd
		case text[i] == '"':
			return i
		case text[i] == '\\':
			if i++; pathEnd < 0 && strings.HasPrefix(text[i:], `"`) && endsItem(i) {
				pathEnd = i
			}
		}
	}
	return pathEnd
}
