package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"

	"github.com/nats-io/nats.go/jetstream"
)

// join takes the job's header in place of its own, if the model is the same.
func (s *session[S, C]) join(ctx context.Context) error {
	theirs, entry, err := s.identify(ctx)
	if err != nil {
		return err
	}
	if err := checkVersion(theirs.Version); err != nil {
		return fmt.Errorf("cluster: the job %s: %w", s.Name, err)
	}
	if same, err := s.matches(ctx, theirs); err != nil {
		return err
	} else if !same {
		return s.mismatch(ctx, theirs)
	}
	var joined header[C]
	if err := s.unmarshal(entry, &joined); err != nil {
		return err
	}
	s.header, s.joined = joined, true
	return nil
}

// withoutID matches the model of a job that is known by its first bounds.
var withoutID = regexp.MustCompile(`^\w+ costs, ([0-9a-f]{32})?$`)

func (s *session[S, C]) matches(ctx context.Context, theirs identity) (bool, error) {
	switch {
	case theirs.Maximize != s.mine.Maximize || theirs.wish != s.mine.wish:
		return false, nil
	case theirs.model() == s.mine.Model:
		return true, nil
	case theirs.Adopted != "" || !withoutID.MatchString(theirs.Model):
		return false, nil
	}
	search := s.Search
	search.Checkpoint.ID = ""
	model, err := search.Model(s.Goal).Fingerprint(ctx)
	return model == theirs.Model, err
}

// mismatch returns the error for another model's job, or errGone if that job has
// been removed while this process was looking at it.
func (s *session[S, C]) mismatch(ctx context.Context, theirs identity) error {
	refusal := fmt.Errorf("%w: %s is %v, and this is %v", ErrOtherModel, s.Name, theirs, s.mine)
	if s.Search.Checkpoint.ID == "" {
		refusal = fmt.Errorf("%w, with no Search.Checkpoint.ID", refusal)
	}
	other := session[S, C]{server: s.server, header: header[C]{identity: theirs}}
	over, _, err := other.read(ctx, endKey, new(origin))
	switch err = cmp.Or(err, other.confirm(ctx)); {
	case errors.Is(err, errGone):
		return err
	case over:
		return fmt.Errorf("%w; %w", refusal, ErrEnded)
	}
	return refusal
}

// checkMayStart refuses a process that has found no job, and could be part of no new one.
func (s *session[S, C]) checkMayStart() error {
	if s.Search.Checkpoint.ID == "" && !s.joined {
		return ErrNoID
	}
	return nil
}

// adopt gives this process's ID to a job that was stored without one. The best
// solution is replayed first, so that a wrong instance cannot lock the right one out.
func (c *coordinator[S, C]) adopt(ctx context.Context) error {
	if c.model() == c.mine.Model {
		return nil
	}
	if c.best.At.HasCost {
		if _, err := c.solution(ctx); err != nil {
			return err
		}
	}
	for {
		theirs, entry, err := c.identify(ctx)
		switch {
		case err != nil:
			return err
		case theirs.Root != c.Root:
			return errGone
		case theirs.Adopted != "":
			return c.join(ctx)
		}
		adopted := c.header
		adopted.Adopted = c.mine.Model
		if _, err := c.swap(ctx, headerKey, adopted, entry.Revision()); err != nil {
			return err
		}
	}
}

// identify returns the job that has the name now, and its header.
func (s *session[S, C]) identify(ctx context.Context) (id identity, entry jetstream.KeyValueEntry, err error) {
	if entry, err = s.get(ctx, headerKey); err != nil || entry == nil {
		return id, nil, cmp.Or(err, errGone)
	}
	err = s.unmarshal(entry, &id)
	return id, entry, err
}

// confirm returns errGone unless the name is still this job's. That can change at
// once, so it only saves work.
func (s *session[S, C]) confirm(ctx context.Context) error {
	id, _, err := s.identify(ctx)
	if err == nil && id.Root != s.Root {
		return errGone
	}
	return err
}
