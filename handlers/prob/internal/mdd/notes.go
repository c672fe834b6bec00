package mdd

// Notes holds a T for each node, zero at first. Most nodes are intermediate and
// never get one, so room is made a page at a time.
type Notes[T any] struct{ pages []*[pageSize]T }

const pageSize = 128

// At returns the place of n's note.
func (notes *Notes[T]) At(n Node) *T {
	page := int(n) / minWidth / pageSize
	if missing := page + 1 - len(notes.pages); missing > 0 {
		notes.pages = append(notes.pages, make([]*[pageSize]T, missing)...)
	}
	if notes.pages[page] == nil {
		notes.pages[page] = new([pageSize]T)
	}
	return &notes.pages[page][int(n)/minWidth%pageSize]
}
