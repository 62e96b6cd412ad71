// Package census finds the trace points that variables hold, however deep. Only
// the program that ../gen puts together uses it.
package census

import (
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/wifistack/wifistack/sim/trace"
)

var variables []any

// Add takes the addresses of a package's variables.
func Add(addresses ...any) { variables = append(variables, addresses...) }

// Print prints each point's layer and name, in order.
func Print() {
	s := search{found: map[string]bool{}, visited: map[place]bool{}}
	for _, address := range variables {
		s.visit(reflect.ValueOf(address))
	}
	for _, line := range slices.Sorted(maps.Keys(s.found)) {
		fmt.Println(line)
	}
}

// place needs the type, since a struct and its first field have one address.
type place struct {
	address uintptr
	kind    reflect.Type
}

type search struct {
	found   map[string]bool
	visited map[place]bool
}

func (s search) visit(v reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer:
		here := place{v.Pointer(), v.Type()}
		if !s.visited[here] {
			s.visited[here] = true
			s.visit(v.Elem())
		}
	case reflect.Interface:
		s.visit(v.Elem())
	case reflect.Map:
		for entries := v.MapRange(); entries.Next(); {
			s.visit(entries.Value())
		}
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			s.visit(v.Index(i))
		}
	case reflect.Struct:
		if v.Type() == reflect.TypeFor[trace.Point]() && !v.IsZero() {
			s.found[v.FieldByName("Layer").String()+"\t"+v.FieldByName("Name").String()] = true
		}
		for i := range v.NumField() {
			s.visit(v.Field(i))
		}
	default:
	}
}
