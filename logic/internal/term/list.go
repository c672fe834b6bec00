package term

// ListShape is the shape of the cells of a []T.
type ListShape[T any] struct{}

// cellShape is the shape of any list's cells. A list is built whole, since
// building it cell by cell would copy it once for each.
type cellShape interface {
	buildList(heads []Node, tail Node) Node
}

// Name implements [Shape].
func (ListShape[T]) Name() string { return "list" }

// Split implements [Shape].
func (ListShape[T]) Split(plain Node, fields []Node) ([]Node, bool) {
	xs := plain.([]T)
	if len(xs) == 0 {
		return fields, false
	}
	return append(fields, Of(xs[0]), xs[1:]), true
}

// Build implements [Shape].
func (s ListShape[T]) Build(fields []Node) Node { return s.buildList(fields[:1], fields[1]) }

func (ListShape[T]) buildList(heads []Node, tail Node) Node {
	rest := tail.([]T)
	xs := make([]T, len(heads), len(heads)+len(rest))
	for i, head := range heads {
		xs[i] = As[T](head)
	}
	return append(xs, rest...)
}

// ListOf returns heads before tail. It makes its cells in one allocation.
func ListOf(s Shape, heads []Node, tail Node) Node {
	cells := make([]compound2, len(heads))
	for i := len(heads) - 1; i >= 0; i-- {
		tail = cells[i].set(s, heads[i], tail)
	}
	return tail
}
