package exhaust

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/samber/lo"

	"github.com/ramify/ramify/logic"
)

// Options says how far to search. The zero value tries at least a million cases, if there are so many.
type Options struct {
	Replay   []int // if not nil, runs only this case: the Choices of a failure's Report
	MaxCases int64 // zero means 2^20
	MaxSize  int   // the most choices in a case; zero means 10,000
}

// A Report is what a search has tried and found.
type Report struct {
	// Runs counts the calls of the test, and Cases those that were neither discarded nor cut short.
	Runs, Cases int64
	// Complete says that every case was tried. If not, each of up to Size choices was.
	Complete bool
	Size     int
	Failed   bool
	// Choices are those of the smallest failure, each as the index of its alternative, and Log is what
	// happened in it. If a limit has stopped the search first, it is the smallest that was met.
	Choices []int
	Log     string
}

var (
	// ErrUnrepeatable reports a test that behaved differently after the same choices.
	ErrUnrepeatable = errors.New("exhaust: the test does not repeat itself, so cases may be missed. Make its state inside it, range over no map, and read no clock or random number")
	// ErrNoCase reports a test that has passed no case, and failed none.
	ErrNoCase = errors.New("exhaust: nothing was tested: every case was discarded, or none ended within the limits")
)

// Run calls test for each way of making its choices, the smallest first, until a case fails. The end
// of ctx stops it as a limit does, and neither is an error. After the first few thousand runs, it
// also tries larger cases on the way: those that go on from a small one by first alternatives.
func Run(ctx context.Context, test func(*T), o Options) (Report, error) {
	s := explore(ctx, test, o)
	return s.Report, s.err
}

func explore(ctx context.Context, test func(*T), o Options) *search {
	if ctx == nil || test == nil || o.MaxCases < 0 || o.MaxSize < 0 {
		return &search{err: misuse("a nil context or test, or a negative limit")}
	}
	s := &search{t: &T{ctx: ctx, seen: map[logic.Key]struct{}{}, answers: &answers{lists: map[string]answerList{}}}, test: test}
	if s.MaxCases, s.MaxSize = cmp.Or(o.MaxCases, 1<<20), cmp.Or(o.MaxSize, 10_000); o.Replay != nil {
		s.replay(o.Replay)
	} else if s.breadthFirst(); s.Failed && s.err == nil {
		again := s.t.retold(test, s.Choices)
		if s.Log = again.log.String(); !again.Failed() || again.made != len(s.Choices) {
			s.err = fmt.Errorf("%w. The case %v has failed only once", ErrUnrepeatable, s.Choices)
		}
	}
	if s.err == nil && s.Cases == 0 {
		s.err = errors.Join(ErrNoCase, ctx.Err())
	}
	return s
}

// replay passes a run that wants more choices, since a case that has failed ends where it did.
func (s *search) replay(choices []int) {
	t := s.t.retold(s.test, choices)
	s.Runs, s.Cases, s.Log, s.err = 1, lo.Ternary[int64](t.ending == discarded && !t.Failed(), 0, 1), t.log.String(), t.err
	if s.Failed = t.Failed(); s.Failed {
		s.Choices = choices[:t.made:t.made]
	} else if s.err == nil && t.made < len(choices) {
		s.err = misuse(fmt.Sprintf("the Replay fits this test only up to choice %d; remove it, and run again", t.made))
	}
}

// Check is [Run] in a test, which it fails with the smallest case and how to replay that. If it
// passes, it logs how far it has come. It stops before the test's deadline.
func Check(t testing.TB, test func(*T), o Options) Report {
	t.Helper()
	ctx, cancel := beforeDeadline(t)
	defer cancel()
	failedBefore, s := t.Failed(), explore(ctx, test, o)
	switch {
	case s.err != nil:
		t.Error(s.err)
	case s.Failed:
		which := lo.Ternary(s.limited || o.Replay != nil, "a case", "the smallest case")
		t.Errorf("exhaust: %s that fails has size %d:\n%s\nReplay it with exhaust.Options{Replay: %#v}", which, len(s.Choices), s.Log, s.Choices)
	case t.Failed() && !failedBefore:
		t.Logf("exhaust: the outer test has failed; to see the smallest case, report to the *exhaust.T instead")
	case o.Replay != nil:
		t.Logf("exhaust: passed the one case of Replay, as far as its choices go; remove that to try the others\n%s", s.Log)
	case s.Complete:
		t.Logf("exhaust: passed every case, %d in all", s.Cases)
	case s.t.answers.givenUp.Load():
		t.Logf("exhaust: passed %d cases, but a goal has searched too long for its next answer", s.Cases)
	default:
		t.Logf("exhaust: passed %d cases, with every one up to size %d; larger ones are untried", s.Cases, s.Size)
	}
	return s.Report
}

// beforeDeadline returns a context that leaves half of the time to the tests after this one.
func beforeDeadline(t testing.TB) (context.Context, context.CancelFunc) {
	if timed, ok := t.(interface{ Deadline() (time.Time, bool) }); ok {
		if deadline, ok := timed.Deadline(); ok {
			return context.WithTimeout(context.Background(), time.Until(deadline)/2)
		}
	}
	return context.WithCancel(context.Background())
}
