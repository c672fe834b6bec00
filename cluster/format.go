package cluster

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/backend"
)

// How a job works.
//
// A task is the path to a subtree, which a worker searches on all its cores. When another worker is
// idle, and in any case after 50 ms and then at doubling intervals up to 10 s, the worker writes a
// record: the tasks that are left of this one. It queues those that it gives away, and goes on with
// the rest. A record is written by compare-and-set, so only the first for a task counts. The
// message is acknowledged last, and a worker that gets it again follows its records. A record too
// large for a message is not written, and the worker keeps the work. A task costs ten requests, and
// a busy worker makes 20 more a second, to keep its lease, check its job and share the best cost.
//
// The coordinator starts from the root task, and replaces each task that has a record by what is
// left of it. The search is over when nothing is left. If the whole job is lost, a live coordinator
// starts it again.
//
// A process can know things that the store has lost, or that belong to an earlier job of the same
// name. A store that is rolled back or made anew reuses its revisions and sequence numbers, so no
// proof rests on them. Instead, each record carries the solution that it was pruned by, and each
// value names its job. The coordinator replays the best solution of all the records.
//
// In a job for several solutions, workers prune by a cutoff. Two paths may lead to one solution, so
// a process replays each before counting it. A worker adds its own solutions to the cutoff when it
// writes a record, and the coordinator adds the warm start. A cutoff larger than a quarter of a
// message is not shared. Solutions that do not fit in one record are spread over several.
//
// The design relies on these documented behaviours of NATS:
//
//   - A message that is neither acknowledged nor reported in progress within the consumer's AckWait
//     is delivered again, by default without limit.
//   - A work-queue stream drops a message once it is acknowledged.
//   - Message IDs are deduplicated for two minutes, or the server's duplicate_window. That only
//     saves work: when the queue is empty and tasks are open, the coordinator queues them under new IDs.
//   - A server syncs its files every two minutes by default, so a power cut can undo recent records.
//
// docs/formats.md has the stored values, and retry.go says which of the server's errors are retried.

// The versions of a new job's header and tasks. A job keeps the version that it was
// started with, and every one must stay readable. A job for several solutions has a
// later one, so that a release that would keep only the best refuses it.
const versionForOne, version = 2, 3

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
	cutoffKey    = "cutoff"
	endKey       = "end"
	recordPrefix = "done."
)

// identity is the part of a header that any process can read.
type identity struct {
	Version  int    `json:"version"`
	Model    string `json:"model"`
	Maximize bool   `json:"maximize"`
	wish
	// Root is the ID of the task that is the whole goal. It is random, so it also
	// tells this job from any other that has had its name.
	Root string `json:"root"`
	// Adopted is the model of the first Solve with an ID, in a job that was stored
	// without one.
	Adopted string `json:"adopted,omitempty"`
}

// A wish is a search's Keep and Ties. It is zero for the best solution alone.
type wish struct {
	Keep int  `json:"keep,omitempty"`
	Ties bool `json:"ties,omitempty"`
}

func (w wish) several() bool { return w != wish{} }

func (id identity) model() string { return cmp.Or(id.Adopted, id.Model) }

func (id identity) String() string {
	text := fmt.Sprintf("a %s of %q", lo.Ternary(id.Maximize, "maximum", "minimum"), id.model())
	if id.several() {
		text += fmt.Sprintf(" with Keep %d and Ties %t", id.Keep, id.Ties)
	}
	return text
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
// Best, except in what is Left or a gap has skipped.
//
// In a job for several solutions, each wanted one in the task is likewise left, or
// skipped, or in the Solutions of this record or of those that led to it.
type record[C bb.Number] struct {
	origin
	Left         []task[C]        `json:"left"`
	Best         incumbent[C]     `json:"best,omitzero"`
	Nodes        int64            `json:"nodes"`
	SkippedBound backend.Place[C] `json:"forgone"`
	Writer       string           `json:"writer"` // tells a retry from a rival

	Solutions []backend.Place[C] `json:"solutions,omitempty"`
	Cutoff    cutoff[C]          `json:"cutoff,omitempty"` // that the task was pruned by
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

// A cutoff is empty, or is Keep solutions that differ, best first. They are the evidence
// that nothing worse than the last is wanted. One from a warm start has only its cost.
type cutoff[C bb.Number] []incumbent[C]

func (c cutoff[C]) last() incumbent[C] { return lo.LastOrEmpty(c) }

// A cutoffPosting is a cutoff as workers pass it round. No proof rests on it.
type cutoffPosting[C bb.Number] struct {
	origin
	Cutoff cutoff[C] `json:"cutoff"`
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
