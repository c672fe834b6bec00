package knapsack_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/internal/format/knapsack"
	"github.com/ramify/ramify/internal/format/text"
)

func TestReadTakesEveryFormOfOneInstance(t *testing.T) {
	want := knapsack.Instance{
		Items:    []knapsack.Item{{Value: 15, Weight: 425}, {Value: 30, Weight: 0}},
		Capacity: 1000, ValuePlaces: 1, WeightPlaces: 2,
	}
	for name, input := range map[string]string{
		"plain":          "2 10\n1.5 4.25\n3 0\n",
		"known solution": "2 10\r\n1.5 4.25\r\n3 0\r\n1 1\r\n",
		"title":          "Instance 7\n\n2 10\n1.5 4.25\n3 0",
		"counting title": "2 random items\n2 10\n1.5 4.25\n3 0",
		"headers":        "\ufeffn,capacity\n2,10\nvalue,weight\n1.5,4.25\n3,0\n,\n",
		"swapped":        "Capacity\tItems\n10\t2\nWeight (kg)\tProfit\n4.25\t1.5\n0\t3",
		"named items":    "2,10\nid,name,weight,value\n1,tent,4.25,1.5\n2,map,0,3",
		"remarks":        "2,10,checked\n1.5,4.25,tent\n3,0",
		"wordy title":    "Sorted by weight and value\n2 10\n1.5 4.25\n3 0",
		"decimal commas": "sep=;\n2;10\n1,5;4,25\n3;0",
	} {
		got, err := knapsack.Read("f", strings.NewReader(input))
		require.NoError(t, err, name)
		assert.Equal(t, want, got, name)
	}
}

func TestReadNamesTheLineAndTheCause(t *testing.T) {
	for input, want := range map[string]string{
		"":                          `f:1: expected a line "n capacity"`,
		"2\n1 1":                    `f:1: expected the 2 fields "n capacity", found 1`,
		"1 2O\n1 1":                 `f:1: capacity "2O" is not a number`,
		"1.5 2\n1 1":                `f:1: the number of items "1.5" is not a whole number`,
		"99999999999999999999 2":    "f:1: the number of items \"99999999999999999999\" is past the limit of 1000000",
		"capacity,n\n9,1\n1,2":      "f:2: the capacity comes before n",
		"1 -2\n1 1":                 "f:1: capacity -2 is negative",
		"1 2\n\n1 -1":               "f:3: weight -1 is negative",
		"2 2\n1 1\nten 1":           `f:3: value "ten" is not a number`,
		"1 2\n1 1 1":                `f:2: expected the 2 fields of an item, found 3`,
		"3 2\n1 1":                  "f:2: the file ends after 1 of the 3 items",
		"3 2\n1 1\n1 1\n0 1 0":      "f:4: the file ends after 2 of the 3 items",
		"1 2\n1 1\n5 1":             "f:3: more lines follow the 1 items",
		"2 2\n5e18 1\n5e18 1":       "f:3: the values add up to more than",
		"1 1e14\n1 0.000001":        "f:1: the capacity and weights add up to more than",
		"2 9\n1,234 1\n1 1\n# note": `f:2: value "1,234" is ambiguous`,
	} {
		_, err := knapsack.Read("f", strings.NewReader(input))
		assert.ErrorContains(t, err, want, input)
	}
}

func FuzzRead(f *testing.F) {
	f.Add("2 10\n1.5 4.25\n3 0\n1 1\n")
	f.Add("Title\nn;capacity\n1;\"1.000,5\"\nweight;value\n1e3;2\n")
	for _, input := range formats {
		f.Add(input)
	}
	f.Fuzz(func(t *testing.T, input string) {
		instance, err := knapsack.Read("f", strings.NewReader(input))
		if err != nil {
			var fault *text.Error
			require.ErrorAs(t, err, &fault)
			require.Positive(t, fault.Line)
			return
		}
		value, weight := int64(0), instance.Capacity
		for _, item := range instance.Items {
			value, weight = value+item.Value, weight+item.Weight
			require.GreaterOrEqual(t, min(item.Value, item.Weight, value, weight), int64(0))
		}
	})
}
