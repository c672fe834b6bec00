package binding

import "container/list"

// A shelf keeps the stores that the spares have no room for, so that any number of
// deep versions can take turns. It has no way to know which are still wanted, so it
// starts with no room, and gains some only when one that it dropped is missed.
type shelf struct {
	stores   list.List             // of *shelved, the longest unused first
	index    map[*Version]*shelved // by landmark
	room     int
	unmissed int // stores dropped since one was missed
}

// A shelved is a store's place on the shelf. It stays in the index while the store
// is in use, so that putting that back costs only for what has changed.
type shelved struct {
	store     store
	place     *list.Element // nil while the store is in use
	landmarks []*Version
}

// A landmark is a version whose depth is a multiple of landmarkEvery.
const landmarkEvery = 16

func (h *shelf) put(s store) {
	if s.shelved == nil && (h.room == 0 || s.frozen < spareWorth) {
		h.drop(&s)
		return
	}
	if s.shelved == nil {
		s.shelved = new(shelved)
	}
	e := s.shelved
	e.store, e.place = s, h.stores.PushBack(e)
	h.forget(e, s.holds)
	for depth := (len(e.landmarks) + 1) * landmarkEvery; depth <= s.frozen; depth += landmarkEvery {
		e.landmarks = append(e.landmarks, s.versionAt(depth))
		h.index[s.versionAt(depth)] = e
	}
	for h.stores.Len() > h.room {
		oldest := h.stores.Remove(h.stores.Front()).(*shelved)
		h.forget(oldest, func(*Version) bool { return false })
		h.drop(&oldest.store)
	}
}

// forget takes e's landmarks out of the index, down to the first that is to stay.
func (h *shelf) forget(e *shelved, stays func(*Version) bool) {
	for last := len(e.landmarks) - 1; last >= 0 && !stays(e.landmarks[last]); last-- {
		if h.index[e.landmarks[last]] == e {
			delete(h.index, e.landmarks[last])
		}
		e.landmarks[last], e.landmarks = nil, e.landmarks[:last]
	}
}

// drop leaves a sign on the landmarks of a store that is given up. A long run of
// drops that nobody misses shows that the room is no longer needed.
func (h *shelf) drop(s *store) {
	for depth := landmarkEvery; depth <= s.frozen; depth += landmarkEvery {
		s.versionAt(depth).dropped.Store(true)
	}
	if h.unmissed++; h.unmissed > h.room {
		h.room, h.unmissed = h.room/2, 0
	}
}

// take removes and returns the store that holds a landmark.
func (h *shelf) take(landmark *Version) (store, bool) {
	e := h.index[landmark]
	if e == nil || e.place == nil {
		return store{}, false
	}
	s := e.store
	h.stores.Remove(e.place)
	e.store, e.place = store{}, nil
	return s, true
}

// growOnMiss lets the shelf keep one more store, if a store that it dropped would have saved much of
// the work of applying route: the versions from the nearest known ancestor down to a target,
// deepest first. The work saved must be at least a quarter of the target's depth, which keeps the
// memory of all the stores in proportion to the versions that they hold.
func (h *shelf) growOnMiss(route []*Version) {
	const leastShare = 4
	held := 0
	for i := route[0].depth % landmarkEvery; i < len(route); i += landmarkEvery {
		if route[i].dropped.Swap(false) {
			held += landmarkEvery
		}
	}
	if held < spareWorth || held*leastShare < route[0].depth {
		return
	}
	if h.room, h.unmissed = h.room+1, 0; h.index == nil {
		h.index = map[*Version]*shelved{}
	}
}
