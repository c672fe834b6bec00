package bb

import (
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/bb/internal/checkpoint"
	"github.com/ramify/ramify/logic"
)

// withPath puts path in one place in body, as mutating its base64 would seldom do.
func withPath(version int, body, path []byte, place int) []byte {
	saved, err := checkpoint.Decode(checkpoint.Seal(version, body))
	if err != nil || len(path) == 0 {
		return body
	}
	var places []*[]byte
	if saved.Best != nil {
		places = append(places, &saved.Best.Path)
	}
	for _, subtrees := range [][]checkpoint.Subtree{saved.Open, saved.Deferred} {
		for i := range subtrees {
			places = append(places, &subtrees[i].Path)
		}
	}
	if version > 1 {
		places = []*[]byte{&saved.Paths}
	}
	if len(places) == 0 {
		return body
	}
	*places[place%len(places)] = path
	return bodyOf(lo.Must(saved.Encode()))
}

func bodyOf(file []byte) []byte {
	_, body, _ := bytes.Cut(file, []byte("\n"))
	return body
}

// Settings from this one up take the body for one of version 2.
const secondVersionSetting = 128

func FuzzCheckpoint(f *testing.F) {
	for name, id := range fixtureIDs {
		data := fixture(f, 1, name)
		saved, err := checkpoint.Decode(data)
		require.NoError(f, err)
		f.Add(bodyOf(data), []byte{}, uint8(0), uint8(0), id != "")
		f.Add(bodyOf(data), saved.Best.Path, uint8(2), uint8(1), id != "")
		f.Add(bodyOf(data), saved.Deferred[0].Path, uint8(0), uint8(5), id != "")
		f.Add(bodyOf(data), append(saved.Open[0].Path, math.MaxUint8), uint8(3), uint8(8), id != "")

		data = fixture(f, 2, name)
		packed := lo.Must(checkpoint.Decode(data)).Paths
		for i, paths := range [][]byte{{}, packed, packed[:len(packed)/2], {0, 1, 0, 0}} {
			f.Add(bodyOf(data), paths, uint8(0), uint8(secondVersionSetting+i), id != "")
		}
	}
	for name, order := range roundFixtures {
		for _, setting := range []uint8{uint8(order), uint8(order) + 6, uint8(DepthFirst), uint8(Beam) + 12} {
			f.Add(bodyOf(fixture(f, 2, name)), []byte{}, uint8(0), secondVersionSetting+setting, true)
		}
	}
	f.Add(bodyOf(fixture(f, 2, "moves")), []byte{}, uint8(0), uint8(secondVersionSetting+24), true)
	const small = `{"costType":"int","forgone":"0","open":[{"bound":"0"}],"best":{"cost":"200","warm":true,"solution":{"Paid":200}}}`
	f.Add([]byte(small), []byte{}, uint8(0), uint8(0), false)
	f.Add([]byte(small), []byte{1}, uint8(1), uint8(2), false)

	f.Fuzz(func(t *testing.T, body, path []byte, place, settings uint8, named bool) {
		version := 1 + int(settings/secondVersionSetting)
		body = withPath(version, body, path, int(place))
		if _, err := checkpoint.Decode(body); err == nil { // as a whole file, for the sake of the first line
			require.Contains(t, string(body), fmt.Sprintf("%x", sha256.Sum256(bodyOf(body))))
		}
		data, file := checkpoint.Seal(version, body), filepath.Join(t.TempDir(), "checkpoint")
		require.NoError(t, os.WriteFile(file, data, 0o600))
		s, g := routeSearch(file, lo.Ternary(named, "lanes", ""))
		settings %= secondVersionSetting
		s.Order, s.Workers, s.AbsoluteGap = Order(settings%6), 1+int(settings/6%2), 5*int(settings/12%2)
		if settings/24%2 == 1 {
			s.Neighborhood = func(route, *rand.Rand) logic.Goal { return g }
		}
		s.MaxNodes = 200
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute) // turns a hang into a failure
		defer cancel()

		out, err := s.Minimize(ctx, g)
		require.NoError(t, ctx.Err())
		if err != nil {
			require.ErrorIs(t, err, ErrCheckpoint)
			require.Equal(t, data, lo.Must(os.ReadFile(file)), "a refused file has changed")
			return
		}
		require.Contains(t, []Reason{Finished, NodeLimit, WithinGap}, out.Reason)
		require.LessOrEqual(t, out.Nodes, s.MaxNodes)
		require.Equal(t, out.Solution.Paid, out.Cost)
		if out.Found() && out.Bounded {
			require.LessOrEqual(t, out.Bound, out.Cost)
		}
		_, err = checkpoint.Decode(lo.Must(os.ReadFile(file)))
		require.NoError(t, err)
	})
}
