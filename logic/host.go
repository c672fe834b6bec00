package logic

import (
	"reflect"

	"github.com/ramify/ramify/logic/internal/term"
)

// host tells package term about the Goals, Terms and variants that it meets in Go values.
type host struct{}

func (host) IsCode(v any) bool {
	_, ok := v.(Goal)
	return ok
}

// IsTerm knows a Term by its fields, since a struct that embeds one has its
// methods too.
func (host) IsTerm(v reflect.Value) bool {
	return v.Kind() == reflect.Struct && v.NumField() == 2 &&
		v.Field(0).Kind() == reflect.Array && v.Field(1).Kind() == reflect.Interface &&
		v.Type().PkgPath() == reflect.TypeFor[Term[int]]().PkgPath()
}

func (host) Describe(v any) (item any, ok bool) {
	if compound, ok := asVariant(v); ok {
		return term.Text(compound), true
	}
	switch v := v.(type) {
	case Goal:
		return v.describe(), true
	case interface{ text() any }:
		return v.text(), true
	}
	return nil, false
}
