package points_test

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/internal/format/points"
	"github.com/ramify/ramify/internal/format/text"
)

func TestReadTakesEveryFormOfOneSet(t *testing.T) {
	for name, input := range map[string]string{
		"bare":              "1.5,-2\n30,4\n",
		"blanks":            "1.5 -2\n30 4\n",
		"title":             "Survey of 2024\n\nx,y\n1.5,-2\n30,4\n",
		"numbered title":    "Survey of 2024\n1.5 -2\n30 4\n",
		"y first":           "Y (m);X (m)\n-2;1,5\n4;30\n",
		"units row":         "y,x\nm,m\n-2,1.5\n4,30\n",
		"units, no axes":    "town,a,b\n,[km],(Degrees)\nBath,1.5,-2\nYork,30,4\n",
		"two-word title":    "Some towns\nlat lon\n1.5 -2\n30 4\n",
		"title, a gap":      "Some towns\n\na b\n1.5 -2\n30 4\n",
		"more columns":      "x error,x,y,size\n9,1.5,-2,7\n9,30,4,\n",
		"labels":            "town,lat,lon\n\"Bath, UK\",1.5,-2\nYork,30,4\n",
		"ids":               "id,a,b\n17,1.5,-2\n5,30,4\n",
		"row numbers":       ",a,b\n0,1.5,-2\n1,30,4\n",
		"commented header":  "# y,x\n-2,1.5\n4,30\n",
		"# heads a column":  "#,y,x\n1,-2,1.5\n2,4,30\n",
		"a note on x and y": "# y is up and x across\n1.5 -2\n30 4\n",
		"title in cells":    "Report,2024\n\na,b\n1.5,-2\n30,4\n",
		"camel case":        "posY,posX\n-2,1.5\n4,30\n",
		"joined names":      "ycoord,xcoord\n-2,1.5\n4,30\n",
		"units, blanks":     "y (m) x (m)\n-2 1.5\n4 30\n",
		"counted columns":   "V1,V2\n1.5,-2\n30,4\n",
		"# in a label":      "Store # 12,1.5,-2\nYork,30,4\n",
		"# in quotes":       "x,y,note\n1.5,-2,\"a\n#1,2,3\"\n30,4,\"b\n// c\"\n",
		"TSPLIB, comment":   "NODE_COORD_SECTION\n1 1.5 -2\nCOMMENT: more\n2 30 4\n",
		"TSPLIB":            "NAME: two\nDIMENSION : 2\nNODE_COORD_SECTION\n 1 1.5 -2\n 2 3.0e+01 4\nEOF\n",
		"TSPLIB, CVRP":      "NODE_COORD_SECTION\n1 1.5 -2\n2 30 4\nDEMAND_SECTION\n1 0\n2 5\n",
		"TSPLIB display":    "EDGE_WEIGHT_SECTION\n7\nDISPLAY_DATA_SECTION\n1 1.5 -2\n2 30 4\n",
	} {
		got, err := points.Read("f", strings.NewReader(input))
		require.NoError(t, err, name)
		assert.Equal(t, []points.Point{{X: 1.5, Y: -2}, {X: 30, Y: 4}}, got, name)
	}
}

func TestReadNamesTheLineAndTheCause(t *testing.T) {
	for input, want := range map[string]string{
		"":                   "f:1: expected rows of x and y",
		"x,y\n":              "f:1: expected rows of x and y",
		"1,oops\n3,4":        `f:1: y "oops" is not a number`,
		"x,y\nNaN,NaN\n3,4":  `f:2: x "NaN" is not a number`,
		"x,y\nm,m\n3,4\nc,d": `f:4: x "c" is not a number`,
		"a,1,2\nTotal,1,2":   `f:2: the row "Total" is a summary`,
		"1,2\n3":             "f:2: y is missing",
		"1\n2":               "f:1: y is missing",
		"1,2\n3,1e200":       "f:2: y 1e+200 is past the limit",
		"x,y\n1,5,2,5":       "f:2: expected 2 fields, found 4",
		"5,6,7\n8,9,1":       "f:1: expected 2 columns of numbers, found 3",

		"3m,4m\n60,80":                `f:1: "3m 4m" may be a point or a heading`,
		"3 m,4 m\n60,80":              "f:1: \"3 m 4 m\" may be a point",
		"x=3 y=4\n60 80":              "f:1: cannot tell",
		"# each line is (y, x)\n3,4":  "f:1: cannot tell",
		"# sorted by y, then x\n3,4":  "f:1: cannot tell",
		"O,O\n3,4":                    "f:1: cannot tell",
		"y;x\n3,4\n5,6":               "f:1: cannot tell",
		"N4.5,E1.5\n60,80":            "may be a point",
		"3,4m,note\n60,80":            "may be a point",
		"Bath,n/a,n/a\nYork,60,80":    "may be a point",
		"name,x,y\n#1,3,4\nb,60,80":   `f:2: "#1 3 4" may be a point or a comment`,
		"y,across\n3,4":               "f:1: cannot tell the coordinates' columns",
		"id,height\n1,4":              "f:1: cannot tell",
		"x1,y1,x2,y2\n1,2,3,4":        "f:2: expected 2 columns of numbers, found 4",
		"town name x y size\na 1 2 3": "f:1: cannot tell",
		"Total,1,2\na,1,2":            "f:1: the row \"Total\" is a summary",
		"NODE_COORD_SECTION\n1 1 1\nDEPOT_SECTION\n1\n-1\n2 3 4": "f:6: \"2 3 4\" looks like a point",

		"x,y\na,b\n3,4":                         `f:2: expected a point or units under the header on line 1, found "a b"`,
		"x,y\nm,m\nten,two\n3,4":                "f:3: expected a point or units",
		"x,y\n1,a,b\n3,4":                       "f:2: expected a point or units",
		"town,x,y\nBath,n/a,n/a\nYork,3,4":      "f:2: expected a point or units",
		"town,x,y\nBath,,\nYork,3,4":            "f:2: expected a point or units",
		"town,lat,lon\nBath,,\nYork,3,4":        "f:2: expected a point or units",
		"Title\na,b\nmissing,missing\n3,4\n5,6": "f:3: expected a point or units under the header on line 2",

		"DIMENSION: 99999999999\nNODE_COORD_SECTION\n1 1 1": "f:1: DIMENSION \"99999999999\" is past the limit",
		"DIMENSION: 2\nNODE_COORD_SECTION\n1 1 1\nEOF":      "f:3: the section ends after 1 of the 2 points",
		"DIMENSION: 1\nNODE_COORD_SECTION\n1 1 1\n2 2 2":    "f:4: more points than the 1",
		"NODE_COORD_SECTION\n1 1 1 1":                       `f:2: expected the 3 fields "node x y", found 4`,
		"NODE_COORD_SECTION\nEOF":                           "f:1: the section has no points",
		"EDGE_WEIGHT_SECTION\n1 2":                          "f:2: this TSPLIB file has no NODE_COORD_SECTION",
	} {
		_, err := points.Read("f", strings.NewReader(input))
		assert.ErrorContains(t, err, want, input)
	}
}

func FuzzRead(f *testing.F) {
	f.Add("Title\nid;x;y\n1;\"1,5\";2\n")
	f.Add("town,lat,lon\n,deg,deg\nBath,1,2\n")
	f.Add("0,a,1.5,2\n1,b,3,4\n")
	f.Add("DIMENSION: 1\nNODE_COORD_SECTION\n1 2 3\nEOF\n")
	f.Add("# y (m) x (m)\n3m 4m\n1 2\n")
	f.Add("name,px,py\nbin # 1,1,2\n#2,3,4\n\"a\n#b\",5,6\n")
	f.Fuzz(func(t *testing.T, input string) {
		set, err := points.Read("f", strings.NewReader(input))
		if err != nil {
			var fault *text.Error
			require.ErrorAs(t, err, &fault)
			require.Positive(t, fault.Line)
			return
		}
		require.NotEmpty(t, set)
		for _, p := range set {
			require.LessOrEqual(t, max(math.Abs(p.X), math.Abs(p.Y)), points.MaxCoordinate)
		}
	})
}
