package bb

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/logic"
)

// A checkpoint is a line "ramify-checkpoint VERSION SHA256", and then the JSON
// of a record, which the digest is of. Every version must stay readable.
const (
	magic         = "ramify-checkpoint"
	formatVersion = 2
)

// A record holds costs as text, since JSON has no infinity and no exact int64.
// Keys that it lacks are passed over, so a later release can add optional ones.
type record struct {
	version int

	ID       string          `json:"id"`
	Witness  string          `json:"witness"`
	Maximize bool            `json:"maximize"`
	CostType string          `json:"costType"`
	Split    bool            `json:"split"`
	Best     *bestRecord     `json:"best"`
	Forgone  string          `json:"forgone"`
	Open     []subtreeRecord `json:"open"`
	Deferred []subtreeRecord `json:"deferred"`
	// Paths packs those of Open, of Deferred and of Best unless that is warm. In
	// version 1, each has its own Path instead.
	Paths []byte `json:"paths,omitempty"`
}

type bestRecord struct {
	Cost     string          `json:"cost"`
	Path     []byte          `json:"path,omitempty"`
	Warm     bool            `json:"warm,omitempty"`
	Solution json.RawMessage `json:"solution,omitempty"`
}

type subtreeRecord struct {
	Path    []byte `json:"path,omitempty"`
	Bound   string `json:"bound"`
	Covered bool   `json:"covered,omitempty"`
}

func (r record) encode() ([]byte, error) {
	body, err := json.Marshal(r)
	return seal(r.version, append(body, '\n')), err
}

func seal(version int, body []byte) []byte {
	return append(fmt.Appendf(nil, "%s %d %x\n", magic, version, sha256.Sum256(body)), body...)
}

func decodeRecord(data []byte) (record, error) {
	var r record
	line, body, _ := bytes.Cut(data, []byte("\n"))
	header := strings.Fields(string(line[:min(len(line), 200)]))
	if len(header) == 3 {
		r.version, _ = strconv.Atoi(header[1]) // or else zero, which is no version
	}
	switch {
	case !bytes.HasPrefix(data, []byte(magic+" ")) && !strings.HasPrefix(magic, string(data)):
		return r, errors.New("it is not a checkpoint")
	case len(header) == 3 && (r.version < 1 || r.version > formatVersion):
		return r, fmt.Errorf("it has format version %s, and this release reads versions 1 to %d", header[1], formatVersion)
	case len(header) != 3 || header[2] != fmt.Sprintf("%x", sha256.Sum256(body)):
		return r, errors.New("it is truncated or damaged: the checksum does not match")
	}
	if err := json.Unmarshal(body, &r); err != nil {
		return r, fmt.Errorf("it is malformed: %w", err)
	}
	return r, nil
}

// setSubtrees stores what has a path. The path of the best solution is the last.
func setSubtrees[C Number](r *record, open, deferred []subtree[C], best ...logic.Branch[promise[C]]) (err error) {
	recordOf := func(t subtree[C], _ int) subtreeRecord {
		return subtreeRecord{Bound: formatCost(t.bound), Covered: t.covered}
	}
	r.Open, r.Deferred = lo.Map(open, recordOf), lo.Map(deferred, recordOf)
	branches := lo.Map(slices.Concat(open, deferred), func(t subtree[C], _ int) logic.Branch[promise[C]] { return t.branch })
	r.Paths, err = logic.PackPaths(append(branches, best...))
	return err
}

// branchesOf returns the branches of g that r holds, in the order of r.Paths.
func branchesOf[C Number](r record, g logic.Goal, label promise[C]) (branches []logic.Branch[promise[C]], err error) {
	paths := lo.Map(slices.Concat(r.Open, r.Deferred), func(t subtreeRecord, _ int) []byte { return t.Path })
	if r.Best != nil && !r.Best.Warm {
		paths = append(paths, r.Best.Path)
	}
	if r.version == 1 {
		r.Paths, err = logic.PackPaths(lo.Map(paths, func(p []byte, _ int) logic.Branch[promise[C]] { return logic.NewBranch(g, label, p) }))
		if err != nil {
			return nil, err
		}
	}
	if branches, err = logic.UnpackPaths(g, label, r.Paths); err == nil && len(branches) != len(paths) {
		err = fmt.Errorf("it is malformed: it has %d paths, and needs %d", len(branches), len(paths))
	}
	return branches, err
}

func subtreesOf[C Number](records []subtreeRecord, branches []logic.Branch[promise[C]]) ([]subtree[C], error) {
	return lo.MapErr(records, func(r subtreeRecord, i int) (subtree[C], error) {
		bound, err := parseCost[C](r.Bound)
		return subtree[C]{branches[i], bound, r.Covered}, err
	})
}

// costKind leaves out the type's name, which a program may change.
func costKind[C Number]() string { return reflect.TypeFor[C]().Kind().String() }

func formatCost[C Number](cost C) string {
	switch {
	case isFloat[C]():
		return strconv.FormatFloat(float64(cost), 'g', -1, 64)
	case cost < 0:
		return strconv.FormatInt(int64(cost), 10)
	}
	return strconv.FormatUint(uint64(cost), 10)
}

func parseCost[C Number](text string) (C, error) {
	var cost C
	switch {
	case isFloat[C]():
		f, _ := strconv.ParseFloat(text, 64)
		cost = C(f)
	case strings.HasPrefix(text, "-"):
		n, _ := strconv.ParseInt(text, 10, 64)
		cost = C(n)
	default:
		n, _ := strconv.ParseUint(text, 10, 64)
		cost = C(n)
	}
	if cost != cost || formatCost(cost) != text {
		return 0, fmt.Errorf("it is malformed: %.40q is not a cost of type %s", text, costKind[C]())
	}
	return cost, nil
}

// digestOf is part of the stored format, through the paths.
func digestOf[C Number](p promise[C]) uint64 {
	if isFloat[C]() {
		return math.Float64bits(float64(p.cost))
	}
	return uint64(p.cost)
}
