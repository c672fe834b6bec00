package cluster

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/ramify/ramify/handlers/bb"
)

// version is that of a job's header and tasks. Every one must stay readable.
const version = 1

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
}

// A header is written once, by the Solve that starts a job.
type header[C bb.Number] struct {
	Version     int           `json:"version"`
	Model       string        `json:"model"`
	Maximize    bool          `json:"maximize"`
	Root        string        `json:"root"` // the ID of the task that is the whole goal
	Lease       time.Duration `json:"lease"`
	AbsoluteGap bb.Place[C]   `json:"absoluteGap"`
	RelativeGap float64       `json:"relativeGap"`
}

func (h header[C]) identity() identity { return identity{h.Version, h.Model, h.Maximize} }

func (h header[C]) rootTask() task[C] { return task[C]{version, h.Root, []bb.Place[C]{{}}} }

// A task is some subtrees to search: one, or all that a worker was holding.
type task[C bb.Number] struct {
	Version  int           `json:"version"`
	ID       string        `json:"id"`
	Subtrees []bb.Place[C] `json:"subtrees"`
}

func newID() string { return rand.Text() }

func newTask[C bb.Number](subtrees ...bb.Place[C]) task[C] {
	return task[C]{version, newID(), subtrees}
}

func decodeTask[C bb.Number](data []byte) (t task[C], err error) {
	switch err = json.Unmarshal(data, &t); {
	case err != nil:
	case t.Version != version:
		err = fmt.Errorf("it has format version %d, and this release reads version %d", t.Version, version)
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
type record[C bb.Number] struct {
	Left    []task[C]   `json:"left"`
	Nodes   int64       `json:"nodes"`
	Forgone bb.Place[C] `json:"forgone"`
	Writer  string      `json:"writer"` // tells a retry from a rival
}

// An incumbent is the best solution. One from a warm start has no path.
type incumbent[C bb.Number] struct {
	At   bb.Place[C] `json:"at"`
	Warm bool        `json:"warm,omitempty"`
}

// An ending tells the workers to go.
type ending struct {
	Error string `json:"error,omitempty"`
}

func (e ending) err() error {
	if e.Error == "" {
		return nil
	}
	return fmt.Errorf("%w: %s", ErrFailed, e.Error)
}
