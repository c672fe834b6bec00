package forecast

// Depths counts nodes by depth in bounded memory: an entry covers 1<<Shift depths.
type Depths struct {
	Nodes, Pruned [256]int64
	Shift         uint
}

// Count adds nodes at a depth.
func (d *Depths) Count(depth int, nodes int64, pruned bool) {
	for depth>>d.Shift >= len(d.Nodes) {
		d.halve()
	}
	if d.Nodes[depth>>d.Shift] += nodes; pruned {
		d.Pruned[depth>>d.Shift] += nodes
	}
}

func (d *Depths) halve() {
	old := *d
	*d = Depths{Shift: d.Shift + 1}
	d.Add(&old)
}

// Add takes in other's counts.
func (d *Depths) Add(other *Depths) {
	for d.Shift < other.Shift {
		d.halve()
	}
	for i := range other.Nodes {
		d.Nodes[i>>(d.Shift-other.Shift)] += other.Nodes[i]
		d.Pruned[i>>(d.Shift-other.Shift)] += other.Pruned[i]
	}
}
