// Package deep copies, measures and hashes a value together with the slices and maps in it.
// A copy follows no pointer: what one leads to has an identity, and is often the whole
// instance of a problem.
package deep

import (
	"reflect"
	"slices"
	"sync"
	"unsafe"

	"github.com/samber/lo"
)

// maxNesting keeps a long list made of slices or interfaces from overflowing the stack.
// What lies deeper is shared.
const maxNesting = 1000

// Shares reports whether an assigned copy of a T may share a slice or a map with it.
func Shares[T any]() bool { return shares(reflect.TypeFor[T]()) }

// sharing has the answer for each struct type, whose fields are slow to read.
var sharing sync.Map

func shares(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Slice, reflect.Map, reflect.Interface:
		return true
	case reflect.Array:
		return shares(t.Elem())
	case reflect.Struct:
		known, ok := sharing.Load(t)
		if !ok {
			known = slices.Contains(lo.Times(t.NumField(), func(i int) bool { return shares(t.Field(i).Type) }), true)
			sharing.Store(t, known)
		}
		return known.(bool)
	}
	return false
}

// Copy returns v with slices and maps of its own, in unexported fields too.
func Copy[T any](v T) T {
	var c copier
	c.detach(reflect.ValueOf(&v).Elem(), 0)
	return v
}

// Snapshot returns a function that reports whether what the pointer v leads to has
// changed since, or nil if v is no pointer or that cannot be told.
func Snapshot[T any](v T) (changed func() bool) {
	pointer := reflect.ValueOf(v)
	if pointer.Kind() != reflect.Pointer || pointer.IsNil() {
		return nil
	}
	var c copier
	before := c.copyOf(pointer.Elem(), 0).Addr().Interface()
	now := pointer.Convert(reflect.TypeOf(before)).Interface()
	if !reflect.DeepEqual(before, now) { // it holds a NaN or a function
		return nil
	}
	return func() bool { return !reflect.DeepEqual(before, now) }
}

// A copier remembers the containers of other containers, which may form a cycle.
type copier struct{ done map[container]reflect.Value }

type container struct {
	typ    reflect.Type
	data   unsafe.Pointer
	length int
}

// detach replaces the slices and maps in v, which is addressable, by copies.
func (c *copier) detach(v reflect.Value, nesting int) {
	if nesting > maxNesting {
		return
	}
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			field := v.Field(i)
			c.detach(reflect.NewAt(field.Type(), unsafe.Pointer(field.UnsafeAddr())).Elem(), nesting)
		}
	case reflect.Array:
		c.detachElements(v, nesting)
	case reflect.Interface:
		if !v.IsNil() && shares(v.Elem().Type()) {
			v.Set(c.copyOf(v.Elem(), nesting+1))
		}
	case reflect.Slice, reflect.Map:
		if !v.IsNil() {
			v.Set(c.clone(v, nesting+1))
		}
	}
}

func (c *copier) detachElements(v reflect.Value, nesting int) {
	if shares(v.Type().Elem()) {
		for i := range v.Len() {
			c.detach(v.Index(i), nesting)
		}
	}
}

func (c *copier) copyOf(v reflect.Value, nesting int) reflect.Value {
	own := reflect.New(v.Type()).Elem()
	own.Set(v)
	c.detach(own, nesting)
	return own
}

func (c *copier) clone(v reflect.Value, nesting int) reflect.Value {
	name := container{v.Type(), v.UnsafePointer(), v.Len()}
	if own, ok := c.done[name]; ok {
		return own
	}
	if v.Kind() == reflect.Slice {
		own := c.remember(name, reflect.MakeSlice(v.Type(), v.Len(), v.Len()))
		reflect.Copy(own, v)
		c.detachElements(own, nesting)
		return own
	}
	own := c.remember(name, reflect.MakeMapWithSize(v.Type(), v.Len()))
	for entry := v.MapRange(); entry.Next(); {
		own.SetMapIndex(entry.Key(), c.copyOf(entry.Value(), nesting))
	}
	return own
}

func (c *copier) remember(name container, own reflect.Value) reflect.Value {
	if shares(name.typ.Elem()) {
		if c.done == nil {
			c.done = map[container]reflect.Value{}
		}
		c.done[name] = own
	}
	return own
}
