package text_test

import (
	"bytes"
	"compress/gzip"
	"strings"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/internal/format/text"
)

func packed(data string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	lo.Must(w.Write([]byte(data)))
	lo.Must0(w.Close())
	return out.String()
}

func TestGzipIsKnownByItsContent(t *testing.T) {
	file, err := text.Read("f", strings.NewReader(packed("\xff\xfe1\x00\n\x00")+packed("2\x00")))
	require.NoError(t, err)
	assert.Equal(t, []text.Line{{Number: 1, Text: "1"}, {Number: 2, Text: "2"}}, file.Lines)
}

func TestDamagedGzipIsRefused(t *testing.T) {
	whole := packed("1 2\n3 4\n")
	wrongSum := []byte(whole)
	wrongSum[len(whole)-5]++
	faults := map[string]string{
		string(wrongSum):           "is corrupt",
		whole + "text that is not": "is corrupt",
		packed(whole):              "unpack an archive",
	}
	if !testing.Short() {
		faults[strings.Repeat(packed(strings.Repeat("0", 1<<20)), 5000)] = "unpacks to more than the limit of 64 MiB"
	}
	for length := 2; length < len(whole); length++ {
		faults[whole[:length]] = "is cut short"
	}
	for data, want := range faults {
		_, err := text.Read("f", strings.NewReader(data))
		assert.ErrorContains(t, err, want)
	}
}
