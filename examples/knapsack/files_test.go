package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestFormsOfAFile(t *testing.T) {
	const pisinger = "knapPI_1_3_50_1\nn 3\nc 21\nz 68\ntime 0.00\n1,41,12,1\n2,27,9,1\n3,30,11,0\n-----\n\n"
	two := pisinger + strings.Replace(pisinger, "c 21", "c 12", 1)
	for _, c := range []struct{ text, flags, want string }{
		{"2,9\nwt,val\n4,31\n6,8", "", `"value":31,`},
		{"n=3 c=20\n2 7\n13 6\n17 9", "", `"value":30,`},
		{"2,9\nvalue,weight,note\n31,4,\"bin\n#3\"\n8,6,spare", "", `"value":31,`},
		{pisinger, "", `"value":68,`},
		{"3\n21\n\n41 12\n27 9\n30 11", "", `"value":68,`},
		{"3\n0 41 12\n1 27 9\n2 30 11\n21", "", `"value":68,`},
		{two, "-instance 2", `"value":41,`},
		{two, "-instance 3", "there is no instance 3: the file holds 2"},
		{two, "", "choose one with -instance"},
	} {
		path := filepath.Join(t.TempDir(), "items")
		require.NoError(t, os.WriteFile(path, []byte(c.text), 0o600))
		var output strings.Builder
		run(append(strings.Fields(c.flags), "-json", path), &output, &output)
		assert.Contains(t, output.String(), c.want, c.text)
	}
}
