package engine

import (
	"bufio"
	"encoding/binary"
	"io"
	"math"
	"reflect"

	"github.com/samber/lo"
)

// Digest writes all that s means: its domains, and its propagators with their data. It reports
// false if one holds a function, whose meaning it cannot see.
//
// Checkpoints store the result, so it depends on the propagators' types and fields as a stored
// path does on their strength.
func (s *Space) Digest(to io.Writer) (whole bool) {
	d := digester{to: bufio.NewWriter(to), seen: map[any]bool{}, whole: true}
	for id := range s.domains {
		for first, last := range s.Ranges(View{ID: int32(id)}) {
			d.number(int64(first))
			d.number(int64(last))
		}
		d.number(math.MinInt64)
	}
	for id := range s.propagators {
		if !s.retired(int32(id)) {
			d.value(reflect.ValueOf(&s.propagators[id].Propagator).Elem())
		}
	}
	d.value(reflect.ValueOf(s.words))
	_ = d.to.Flush() // a hash takes all
	return d.whole
}

type digester struct {
	to    *bufio.Writer
	seen  map[any]bool
	whole bool
}

func (d *digester) number(n int64) { _, _ = d.to.Write(binary.AppendVarint(d.to.AvailableBuffer(), n)) }

func (d *digester) value(v reflect.Value) {
	switch kind := v.Kind(); {
	case v.CanInt():
		d.number(v.Int())
	case v.CanUint():
		d.number(int64(v.Uint()))
	case kind == reflect.Bool:
		d.number(lo.Ternary[int64](v.Bool(), 1, 0))
	case kind == reflect.Struct:
		for i := range v.NumField() {
			d.value(v.Field(i))
		}
	case kind == reflect.Slice || kind == reflect.Array:
		d.number(int64(v.Len()))
		for i := range v.Len() {
			d.value(v.Index(i))
		}
	case kind == reflect.Interface && !v.IsNil():
		_, _ = d.to.WriteString(v.Elem().Type().String())
		d.value(v.Elem())
	case kind == reflect.Pointer && v.Type() == reflect.TypeFor[*Variable]():
	case kind == reflect.Pointer && !v.IsNil():
		if at := v.UnsafePointer(); !d.seen[at] { // on the way here
			d.seen[at] = true
			d.value(v.Elem())
			delete(d.seen, at)
		}
	default:
		d.whole = d.whole && v.IsZero()
	}
}
