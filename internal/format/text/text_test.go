package text_test

import (
	"encoding/binary"
	"io"
	"io/fs"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/internal/format/text"
)

func encode(t *testing.T, order binary.ByteOrder, units []uint16) string {
	t.Helper()
	data, err := binary.Append(nil, order, units)
	require.NoError(t, err)
	return string(data)
}

func TestReadDecodesTextHoweverItWasSaved(t *testing.T) {
	const input = "Zürich\n\n# note\n1 2\n"
	marked := []rune("\ufeff" + input)
	for name, data := range map[string]string{
		"UTF-8":             input,
		"UTF-8 with BOM":    string(marked),
		"CRLF":              strings.ReplaceAll(input, "\n", "\r\n"),
		"CR":                strings.ReplaceAll(input, "\n", "\r"),
		"no final newline":  strings.TrimSpace(input),
		"UTF-16LE with BOM": encode(t, binary.LittleEndian, utf16.Encode(marked)),
		"UTF-16BE with BOM": encode(t, binary.BigEndian, utf16.Encode(marked)),
	} {
		t.Run(name, func(t *testing.T) {
			file, err := text.Read("f", strings.NewReader(data))
			require.NoError(t, err)
			assert.Equal(t, []text.Line{{Number: 1, Text: "Zürich"}, {Number: 4, Text: "1 2"}}, file.Lines)
		})
	}
}

func TestReadRefusesWhatIsNotText(t *testing.T) {
	for data, want := range map[string]string{
		"PK\x03\x04\x14\x00": "f:1: this is not text in UTF-8",
		"\x1f\x8b\x08":       "f:1: the compressed file is cut short",
		"\xfd7zXZ\x00":       "f:1: this is not text in UTF-8; unpack an archive",
		"1\x002\x00":         "save a workbook or other text as UTF-8",
		"1 2\n3 \x00 4":      "f:2: this is not text",
	} {
		_, err := text.Read("f", strings.NewReader(data))
		assert.ErrorContains(t, err, want)
	}
}

type endless struct{}

func (endless) Read(p []byte) (int, error) { return len(p), nil }

func TestReadStopsAtTheSizeLimit(t *testing.T) {
	_, err := text.Read("f", endless{})
	assert.ErrorContains(t, err, "limit of 64 MiB")
}

func TestLoadNamesAMissingFileOnce(t *testing.T) {
	path := filepath.Join(t.TempDir(), "absent")
	_, err := text.Load(path, func(string, io.Reader) (int, error) { return 0, nil })
	require.ErrorIs(t, err, fs.ErrNotExist)
	assert.Equal(t, 1, strings.Count(err.Error(), path))
}
