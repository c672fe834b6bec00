package text_test

import (
	"math/big"
	"strings"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/internal/format/text"
	"github.com/ramify/ramify/internal/oracle/proptest"
)

func readTable(input string) (*text.Table, error) {
	file, err := text.Read("f", strings.NewReader(input))
	if err != nil {
		return nil, err
	}
	return file.Table(file.Lines)
}

func firstNumber(input string) (text.Decimal, error) {
	table, err := readTable(input)
	if err != nil {
		return text.Decimal{}, err
	}
	return table.Decimal(table.Rows[0], 0, "n")
}

func TestTableFindsTheSeparator(t *testing.T) {
	for input, want := range map[string][]string{
		"  1   2 ":               {"1", "2"},
		"1 \t 2":                 {"1", "2"},
		"1\u00a02":               {"1", "2"},
		"1, 2":                   {"1", "2"},
		"1 , 2":                  {"1", "2"},
		",,1,2,,\n,,,":           {"1", "2"},
		"1 2 # note 3":           {"1", "2"},
		"1,2 # a, b":             {"1", "2"},
		`5" pipe,1,2`:            {`5" pipe`, "1", "2"},
		`"a # b" 1 2 # "c`:       {"a # b", "1", "2"},
		"\"a\"\t\t1\t2":          {"a", "", "1", "2"},
		"1|2":                    {"1", "2"},
		"1,5;2,5":                {"1,5", "2,5"},
		"1,5 2,5":                {"1,5", "2,5"},
		"1\t\t2":                 {"1", "", "2"},
		"Store #12,1,2":          {"Store #12", "1", "2"},
		`"a, ""b""; c","1", "2"`: {`a, "b"; c`, "1", "2"},
		"1,2\n\"a\nb\",1,2":      {"a\nb", "1", "2"},
	} {
		table, err := readTable(input)
		require.NoError(t, err, input)
		assert.Equal(t, want, lo.LastOrEmpty(table.Rows).Fields, input)
	}
}

func TestNumbersAreReadAsTheFileWritesThem(t *testing.T) {
	for input, want := range map[string]string{
		"+1.50 1":                "1.5",
		"-.5 1":                  "-0.5",
		"\u22127 1":              "-7",
		"-0.0 1":                 "0",
		"1.5E+14 1":              "150000000000000",
		"25e-3 1":                "0.025",
		"100000000000000.01 1":   "100000000000000.01",
		"1.00000000000000000000": "1",
		"1.234 1":                "1.234",
		"1,5;1":                  "1.5",
		"1,234;0,5":              "1.234",
		"1.234;0,5":              "1234",
		"1.234;0.5":              "1.234",
		`"1,234",0.5`:            "1234",
		"1.234,5;1":              "1234.5",
		"1,234,567\t1":           "1234567",
		"1 234;1":                "1234",
	} {
		got, err := firstNumber(input)
		require.NoError(t, err, input)
		assert.Equal(t, want, got.String(), input)
	}
}

func TestDoubtfulNumbersAreErrors(t *testing.T) {
	for input, want := range map[string]string{
		"1,234;1":                `f:1: n "1,234" is ambiguous; write 1234, or 1.2340 if it has decimals`,
		"1.234;1":                `f:1: n "1.234" is ambiguous; write 1234, or 1.2340 if it has decimals`,
		"1,5;1\n2.5;1":           "line 2 has a decimal point and line 1 a decimal comma",
		"NaN 1":                  `f:1: n "NaN" is not a number`,
		"0x10 1":                 "is not a number",
		"#N/A,1\n1,2":            "is not a number",
		",1\n1,2":                "f:1: n is missing",
		"9223372036854775808 1":  "too large",
		"1e999999999999999999 1": "too large",
		"1e-19 1":                "too many digits",
		"1,2\n\"3,4":             "f:2: a quotation mark is never closed",
		"1,2\n\"3\"4,5":          "f:2: there is text or a blank after",
	} {
		_, err := firstNumber(input)
		assert.ErrorContains(t, err, want, input)
	}
}

func TestDecimalsAreExact(t *testing.T) {
	proptest.Check(t, 100, func(t *rapid.T) {
		input := rapid.StringMatching(`-?[0-9]{1,8}(\.[0-9]{1,8})?(e-?[0-9])?`).Draw(t, "text")
		number, err := firstNumber(input + " 0")
		require.NoError(t, err)
		want, _ := new(big.Rat).SetString(input)
		got, _ := new(big.Rat).SetString(number.String())
		assert.Zero(t, want.Cmp(got), number)
	})
}

func TestAnyQuotingGivesRowsOrAnErrorWithItsLine(t *testing.T) {
	proptest.Check(t, 2000, func(t *rapid.T) {
		input := rapid.StringOfN(rapid.RuneFrom([]rune("\"\",;\t \u00a0\n#12é")), 0, 20, -1).Draw(t, "input")
		table, err := readTable(input)
		if err != nil {
			require.Regexp(t, `^f:\d+: .*quotation mark`, err.Error())
			return
		}
		require.IsIncreasing(t, lo.Map(table.Rows, func(r text.Row, _ int) int { return r.Line }))
	})
}
