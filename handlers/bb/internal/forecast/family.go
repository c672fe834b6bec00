package forecast

// A Family is a task that has queued others. Among equal bounds the newest task is
// taken, so these form a tree that is searched depth first.
type Family struct {
	parent   *Family
	nodes    float64 // of its own, and of its finished descendants
	children []child // those that are large enough to learn from
	finished int32
	made     int32
	waiting  int32 // in the queue
	open     int32 // itself, and its children that are not finished
}

// NewFamily returns that of a running task, which parent, unless nil, has queued.
func NewFamily(parent *Family) *Family { return &Family{parent: parent, open: 1} }

// Queue counts a child.
func (f *Family) Queue() { f.made, f.waiting, f.open = f.made+1, f.waiting+1, f.open+1 }

// Take counts a child that leaves the queue.
func (f *Family) Take() {
	if f != nil {
		f.waiting--
	}
}

// Finish counts the nodes of f's own task or, if not own, of a child that queued nothing.
func (f *Family) Finish(nodes float64, own bool, g *Growth) {
	least := 16 + g.All[0][0][0]/4 // the more is known, the less a small one is worth the time
	for ; f != nil; f, nodes, own = f.parent, f.nodes, false {
		if f.nodes += nodes; !own {
			if nodes >= least/16 && f.finished < ranks+horizon {
				f.children = append(f.children, child{int64(f.finished), nodes})
			}
			f.finished++
		}
		if f.open--; f.open > 0 {
			return
		}
		if f.nodes >= least && len(f.children) > 0 {
			g.learn(f.children, f.nodes)
		}
	}
}

// Families estimates the nodes beneath the waiting children of some families and of
// their ancestors.
func Families(some []*Family, g *Growth) (left float64) {
	type sum struct {
		below      int
		done, left float64
	}
	sums := map[*Family]*sum{}
	var all []*Family
	for _, f := range some {
		for below := 0; f != nil; f, below = f.parent, 1 {
			if known := sums[f]; known != nil {
				known.below += below
				break
			}
			sums[f], all = &sum{below: below}, append(all, f)
		}
	}
	for _, f := range all {
		for s := sums[f]; s.below == 0; {
			s.below, s.done = -1, s.done+f.nodes
			rest := float64(f.waiting)
			if started := f.made - f.waiting; started > 0 {
				rest = max(float64(f.waiting), (s.done+s.left)*(g.factor(int64(started-1), int64(f.waiting))-1))
			}
			if f = f.parent; f == nil {
				left += s.left + min(rest, Most)
				break
			}
			up := sums[f]
			up.below, up.done, up.left, s = up.below-1, up.done+s.done, min(up.left+s.left+rest, Most), up
		}
	}
	return left
}
