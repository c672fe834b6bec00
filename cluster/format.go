package cluster

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/backend"
)

// version is that of a new job's header and tasks. A job keeps the version that it
// was started with, and every one must stay readable.
const version = 2

func checkVersion(v int) error {
	if v < 1 || v > version {
		return fmt.Errorf("it has format version %d, and this release reads versions 1 to %d", v, version)
	}
	return nil
}

// The keys of a job's bucket.
const (
	headerKey    = "job"
	bestKey      = "best"
	endKey       = "end"
	recordPrefix = "done."
)

// identity is the part of a header that any process can read.
type identity struct {
	Version  int    `json:"version"`
	Model    string `json:"model"`
	Maximize bool   `json:"maximize"`
	// Root is the ID of the task that is the whole goal. It is random, so it also
	// tells this job from any other that has had its name.
	Root string `json:"root"`
	// Adopted is the model of the first Solve with an ID, in a job that was stored
	// without one.
	Adopted string `json:"adopted,omitempty"`
}

func (id identity) model() string { return cmp.Or(id.Adopted, id.Model) }

func (id identity) String() string {
	if id.Maximize {
		return fmt.Sprintf("a maximum of %q", id.model())
	}
	return fmt.Sprintf("a minimum of %q", id.model())
}

// An origin names the job that a value belongs to. A writer cannot know that its
// job still has the name when the write arrives, so it is the reader that checks.
type origin struct {
	Job string `json:"job,omitempty"`
}

func (id identity) origin() origin { return origin{id.Root} }

func (id identity) owns(o origin) bool { return o.Job == id.Root || o.Job == "" && id.Version == 1 }

// A header is written by the Solve that starts a job. Only Adopted is ever added.
type header[C bb.Number] struct {
	identity
	Lease       time.Duration    `json:"lease"`
	AbsoluteGap backend.Place[C] `json:"absoluteGap"`
	RelativeGap float64          `json:"relativeGap"`
}

func (h header[C]) rootTask() task[C] {
	return task[C]{Version: h.Version, ID: h.Root, Subtrees: []backend.Place[C]{{}}}
}

func (h header[C]) newTask(subtrees ...backend.Place[C]) task[C] {
	return task[C]{Version: h.Version, ID: newID(), Subtrees: subtrees}
}

// A task is some subtrees to search: one, or all that a worker was holding.
type task[C bb.Number] struct {
	origin                      // set when it is queued; in a record, it is the record's
	Version  int                `json:"version"`
	ID       string             `json:"id"`
	Subtrees []backend.Place[C] `json:"subtrees"`
}

func newID() string { return rand.Text() }

func decodeTask[C bb.Number](data []byte) (t task[C], err error) {
	switch err = json.Unmarshal(data, &t); {
	case err != nil:
	case checkVersion(t.Version) != nil:
		err = checkVersion(t.Version)
	case !validName.MatchString(t.ID):
		err = errors.New("it has no valid ID")
	case len(t.Subtrees) == 0:
		err = errors.New("it has no subtree")
	}
	if err != nil {
		return t, fmt.Errorf("a task is malformed: %w: %.80q", err, data)
	}
	return t, nil
}

// A record replaces a task by the tasks that are left of it. Only the first for
// each task is stored, so one that is done twice divides the same way for all.
//
// It is true whatever else the store has lost: nothing in the task is better than
// Best, except in what is Left or Forgone.
type record[C bb.Number] struct {
	origin
	Left    []task[C]        `json:"left"`
	Best    incumbent[C]     `json:"best,omitzero"`
	Nodes   int64            `json:"nodes"`
	Forgone backend.Place[C] `json:"forgone"`
	Writer  string           `json:"writer"` // tells a retry from a rival
}

// An incumbent is the best solution, if At has a cost. One from a warm start has
// no path.
type incumbent[C bb.Number] struct {
	At   backend.Place[C] `json:"at"`
	Warm bool             `json:"warm,omitempty"`
}

// A posting is the incumbent as workers pass it round. No proof rests on it,
// except through the records that version 1 wrote.
type posting[C bb.Number] struct {
	origin
	incumbent[C]
}

// An ending tells the workers to go.
type ending[C bb.Number] struct {
	origin
	Error string `json:"error,omitempty"`
	// Fault or Refuted is set if the error shows that the model is wrong. Best is
	// then the best solution that its writer knew, which may be in no record.
	Fault   string         `json:"fault,omitempty"`
	Refuted *refutation[C] `json:"refuted,omitempty"`
	Best    incumbent[C]   `json:"best,omitzero"`
}

// A refutation is a [bb.BoundError], with a path in place of its solution.
type refutation[C bb.Number] struct {
	Bound backend.Place[C] `json:"bound"`
	By    backend.Place[C] `json:"by"`
}
