// Package checkpoint reads and writes the file from which a search resumes. It
// knows the format and the file system, and nothing of searching.
package checkpoint

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"strconv"
	"strings"

	"github.com/samber/lo"
)

// A checkpoint is a line "ramify-checkpoint VERSION SHA256", and then the JSON
// of a Record, which the digest is of. Every version must stay readable.
const (
	magic   = "ramify-checkpoint"
	Version = 2
)

// A Record is the content of a checkpoint. It holds costs as text, since JSON has no infinity and
// no exact int64. Unknown keys are ignored, so a later release can add optional ones.
type Record struct {
	Version int `json:"-"`

	ID           string    `json:"id"`
	Witness      string    `json:"witness"`
	Maximize     bool      `json:"maximize"`
	CostType     string    `json:"costType"`
	Split        bool      `json:"split"`
	Best         *Best     `json:"best"`
	SkippedBound string    `json:"forgone"`
	Open         []Subtree `json:"open"`
	Deferred     []Subtree `json:"deferred"`
	// Paths packs the paths of Open, Deferred and Best, unless Best is from a warm start. In
	// version 1, each has its own Path instead.
	Paths []byte `json:"paths,omitempty"`

	Round *Round `json:"round,omitempty"`
	// Moves lead from Best to the best solution, and Tries is how many were sought.
	Moves []Move `json:"moves,omitempty"`
	Tries uint64 `json:"tries,omitempty"`

	Estimate *Estimate `json:"estimate,omitempty"`

	// Several is set if the search wants more than the best solution.
	Several *Several `json:"several,omitempty"`
}

// Several is what a search for more than one solution adds. One that lists them all has "all"
// before its CostType, so that no other search takes its file, and its solutions are those
// that it has found but not yet given.
type Several struct {
	Keep int  `json:"keep,omitempty"`
	Ties bool `json:"ties,omitempty"`
	// Others are the solutions after the best. Their paths follow its path.
	Others []Other `json:"others,omitempty"`
	// These are the state of dominance: how many arrivals drop another, whether any have, and
	// how many wanted answers the search has met since it last began.
	Dominators int  `json:"dominators,omitempty"`
	Dominated  bool `json:"dominated,omitempty"`
	Met        int  `json:"met,omitempty"`
}

// An Other is a solution, as Best and Moves are in a Record.
type Other struct {
	Best
	Moves []Move `json:"moves,omitempty"`
}

// Solutions returns all that it has, the best first.
func (r Record) Solutions() []Other {
	if r.Best == nil {
		return nil
	}
	return append([]Other{{*r.Best, r.Moves}}, lo.FromPtr(r.Several).Others...)
}

// A Round is the state of an order that searches in rounds. Any other order ignores it.
type Round struct {
	Order   string `json:"order"`
	Number  int64  `json:"number"`
	Size    int64  `json:"size"`
	Dropped bool   `json:"dropped,omitempty"`
	Stalls  int    `json:"stalls,omitempty"`
}

// A Move is the way to a solution in a neighbourhood of the one before.
type Move struct {
	Seed uint64 `json:"seed,string"`
	Path []byte `json:"path"`
	Cost string `json:"cost"`
}

// Best is the best solution.
type Best struct {
	Cost     string          `json:"cost"`
	Path     []byte          `json:"path,omitempty"`
	Warm     bool            `json:"warm,omitempty"`
	Solution json.RawMessage `json:"solution,omitempty"`
}

// A Subtree is a part of the search that is left.
type Subtree struct {
	Path     []byte           `json:"path,omitempty"`
	Bound    string           `json:"bound"`
	Covered  bool             `json:"covered,omitempty"`
	Estimate *SubtreeEstimate `json:"course,omitempty"`
}

// Encode returns the whole file.
func (r Record) Encode() ([]byte, error) {
	body, err := json.Marshal(r)
	return Seal(r.Version, append(body, '\n')), err
}

// Seal puts the first line before body.
func Seal(version int, body []byte) []byte {
	return append(fmt.Appendf(nil, "%s %d %x\n", magic, version, sha256.Sum256(body)), body...)
}

// Decode reads a file of any version.
func Decode(data []byte) (Record, error) {
	var r Record
	line, body, _ := bytes.Cut(data, []byte("\n"))
	header := strings.Fields(string(line[:min(len(line), 200)]))
	if len(header) == 3 {
		r.Version, _ = strconv.Atoi(header[1]) // or else zero, which is no version
	}
	switch {
	case !bytes.HasPrefix(data, []byte(magic+" ")) && !strings.HasPrefix(magic, string(data)):
		return r, errors.New("it is not a checkpoint")
	case len(header) == 3 && (r.Version < 1 || r.Version > Version):
		return r, fmt.Errorf("it has format version %s, and this release reads versions 1 to %d", header[1], Version)
	case len(header) != 3 || header[2] != fmt.Sprintf("%x", sha256.Sum256(body)):
		return r, errors.New("it is truncated or damaged: the checksum does not match")
	}
	if err := json.Unmarshal(body, &r); err != nil {
		return r, fmt.Errorf("it is malformed: %w", err)
	}
	return r, nil
}

// PathCount returns how many paths the record needs.
func (r Record) PathCount() int {
	return len(r.Open) + len(r.Deferred) + lo.CountBy(r.Solutions(), func(o Other) bool { return !o.Warm })
}

// FaithfulJSON returns v as JSON, or nil if that would lose part of it.
func FaithfulJSON[T any](v T) json.RawMessage {
	var back T
	data, err := json.Marshal(v)
	if err != nil || json.Unmarshal(data, &back) != nil || !reflect.DeepEqual(v, back) {
		return nil
	}
	return data
}
