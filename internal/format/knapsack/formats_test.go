package knapsack_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/internal/format/knapsack"
)

const (
	pisinger = "knapPI_1_3_50_1\nn 3\nc 21\nz 68\ntime 0.00\n1,41,12,1\n2,27,9,1\n3,30,11,0\n-----\n\n"
	kplib    = "\n3\n21\n\n41 12\n27 9\n30 11\n"
	jooken   = "3\n0 41 12\n1 27 9\n2 30 11\n21\n"

	usual, swapped = "41 12\n27 9\n30 11", "12 41\n9 27\n11 30"
)

func commas(text string) string { return strings.ReplaceAll(text, " ", ",") }

var formats = map[string]string{
	"Pisinger":             pisinger,
	"Pisinger, in a sheet": commas(pisinger),
	"Pisinger, quoted":     `"` + strings.NewReplacer(",", `","`, "\n", "\"\n\"").Replace(pisinger) + `"`,
	"kplib":                kplib,
	"Jooken":               jooken,
	"stated size":          "n=3 c=21\n" + usual,
	"stated in a sheet":    commas("Capacity 21\nItems 3\nweight value\n" + swapped),
	"stated and repeated":  "n=3, c=21\n3 21\n" + usual,
	"dated title":          "Camping 2024\n3 21\n" + usual,
	"half stated":          "n = 3\n3 21\n" + usual,
	"short names":          commas("3 21\nwt val\n" + swapped),
	"cost as weight":       "3 21\ncost benefit\n" + swapped,
	"cost as value":        "3 21\nweight cost\n" + swapped,
	"camel case":           "3 21\nitemWeight itemValue\n" + swapped,
	"units in headings":    "3 21\nWeight (kg) Value ($)\n" + swapped,
	"units under headings": "3 21\nweight value\nkg EUR\n" + swapped,
	"underlined":           "3 21\nweight value\n-----\n" + swapped,
	"caption":              "3 21\nItems:\n" + usual,
	"header in a comment":  "3 21\n# weight, value\n" + swapped,
	"comments":             "# n capacity\n3 21\n# sorted by weight and value\n" + usual,
	"a ratio column":       "3,21\nvalue per weight,weight,value\n3.4,12,41\n3,9,27\n2.7,11,30",
	"one of each":          "3,21\nvalue,weight,qty\n41,12,1\n27,9,1\n30,11,1",
	"# heads a column":     "3,21\n#,weight,value\n1,12,41\n2,9,27\n3,11,30",
	"# in quotes":          "3,21\nvalue,weight,note\n41,12,\"bin\n#3\"\n27,9,\"see\n// this\nand that\"\n30,11,\"a\n# b\"",
	"# in a label":         "3,21\nname,value,weight\nbin # 1,41,12\nb,27,9\nc,30,11",
}

func TestEveryFormatOfOneInstance(t *testing.T) {
	want := knapsack.Instance{Items: []knapsack.Item{{Value: 41, Weight: 12}, {Value: 27, Weight: 9}, {Value: 30, Weight: 11}}, Capacity: 21}
	for name, text := range formats {
		got, err := knapsack.Read("f", strings.NewReader(text))
		assert.NoError(t, err, name)
		assert.Equal(t, want, got, name)
	}
}

func TestNothingIsPassedOver(t *testing.T) {
	for text, want := range map[string]string{
		"3 21\nGewicht Wert\n" + swapped:             `f:2: cannot tell the items' columns from "Gewicht Wert"`,
		commas("Gewicht Wert\n3 21\n" + swapped):     "f:1: cannot tell",
		"3 21\nweight points\n" + swapped:            "f:2: cannot tell",
		"3 21\nitem weight value\n" + swapped:        "f:2: cannot tell",
		"3 21\nweight in kg value\n" + swapped:       "f:2: cannot tell",
		"3 21\nkg $\n" + swapped:                     "f:2: cannot tell",
		"# each is weight, value\n3 21\n" + swapped:  "f:1: cannot tell",
		"# sorted by weight, then value\n1,9\n3,4":   "f:1: cannot tell",
		"Sorted by weight, then value\n1,9\n3,4":     "f:1: cannot tell",
		"# weight in kg, value\n1 9\n3 4":            "f:1: cannot tell",
		"1,9\n3,4,5kg":                               "f:2: expected the 2 fields of an item",
		"1,9\nnet weight,gross weight,value\n1,2,3":  "f:2: cannot tell",
		"1,9\nvalue,weight,quantity\n1,2,3":          "f:3: the item has 3 copies",
		"three 20\n2 7\n13 6\n17 9":                  `f:1: "three 20" may be a title or the size`,
		"3x 20kg\n2 7\n13 6\n17 9":                   "f:1: ",
		"n=3 c=2O\n2 7\n13 6\n17 9":                  "f:1: ",
		"3 items, room for 20\n2 7\n13 6\n17 9":      "f:1: ",
		"capacity: 20\n2 7\n13 6\n17 9":              "f:1: capacity is 20 here, and 7 by the size on line 2",
		"2 9\n3 4\n5 6\n1 1":                         "f:4: more lines follow",
		strings.Replace(jooken, "1 27", "7 27", 1):   "f:3: expected item number 1",
		strings.Replace(pisinger, "n 3", "n 2", 1):   "f:8: more lines follow",
		strings.Replace(pisinger, "z 68", "c 68", 1): "f:4: capacity was already given on line 3",
		pisinger + pisinger:                          "f:11: the file holds 2 instances",
	} {
		_, err := knapsack.Read("f", strings.NewReader(text))
		assert.ErrorContains(t, err, want, text)
	}
}

func TestAFileCutShortIsRefused(t *testing.T) {
	// A cut inside the last number leaves a sound file.
	for text, last := range map[string]string{pisinger: "0", kplib: "11", jooken: "21"} {
		for length := range strings.LastIndex(text, last) + 1 {
			_, err := knapsack.Read("f", strings.NewReader(text[:length]))
			require.Error(t, err, text[:length])
		}
	}
}
