// Package snapshot writes all that a run's state points to, and reads it into another run that was built alike.
//
// It goes by the types, so a field that is added later cannot be forgotten. Numbers are written as they lie in
// memory: only the very program that wrote a snapshot can read it.
//
// encoding/gob would not do: it passes over unexported fields, and does not keep shared slices shared.
package snapshot

import (
	"errors"
	"io"
	"reflect"
	"unsafe"
)

// Write writes what the roots point to, but for values of the constant types and fields with the tag snapshot:"-".
func Write(w io.Writer, constant []reflect.Type, roots ...any) error {
	return walk(&walker{move: func(b []byte) error { _, err := w.Write(b); return err }}, constant, roots)
}

// Read replaces it. Pointers must be set as they were in the writer's state. After an error the state is of no use.
func Read(r io.Reader, constant []reflect.Type, roots ...any) error {
	return walk(&walker{reading: true, move: func(b []byte) error { _, err := io.ReadFull(r, b); return err }}, constant, roots)
}

// walker goes through a state in the same order to write it and to read it.
type walker struct {
	reading  bool
	move     func([]byte) error
	err      error
	plain    map[reflect.Type]bool
	constant map[reflect.Type]bool
	seen     map[place]int // pointers, and slices with their number in slices, from 1
	slices   []reflect.Value
}

type place struct {
	reflect.Type
	at     unsafe.Pointer
	length int
}

func walk(w *walker, constant []reflect.Type, roots []any) error {
	w.plain, w.constant, w.seen = map[reflect.Type]bool{}, map[reflect.Type]bool{}, map[place]int{}
	for _, t := range constant {
		w.constant[t] = true
	}
	for _, root := range roots {
		w.pointer(reflect.ValueOf(root))
	}
	return w.err
}

// isPlain reports whether a type holds no pointers.
func (w *walker) isPlain(t reflect.Type) bool {
	plain, known := w.plain[t]
	if known {
		return plain
	}
	switch t.Kind() {
	case reflect.Array:
		plain = w.isPlain(t.Elem())
	case reflect.Struct:
		plain = true
		for field := range t.Fields() {
			plain = plain && w.isPlain(field.Type)
		}
	default:
		plain = t.Kind() <= reflect.Complex128
	}
	w.plain[t] = plain
	return plain
}

func (w *walker) bytes(at unsafe.Pointer, size uintptr) {
	if w.err == nil && size > 0 {
		w.err = w.move(unsafe.Slice((*byte)(at), size))
	}
}

// number writes n, or returns what was written in its place.
func (w *walker) number(n int) int {
	if w.bytes(unsafe.Pointer(&n), unsafe.Sizeof(n)); w.err != nil {
		return 0
	}
	return n
}

func (w *walker) value(v reflect.Value) {
	at := v.Addr().UnsafePointer()
	switch v = reflect.NewAt(v.Type(), at).Elem(); { // which can be set although its field is not exported
	case w.constant[v.Type()]:
	case w.isPlain(v.Type()):
		w.bytes(at, v.Type().Size())
	case v.Kind() == reflect.Struct:
		for i := range v.NumField() {
			if v.Type().Field(i).Tag != `snapshot:"-"` {
				w.value(v.Field(i))
			}
		}
	case v.Kind() == reflect.Array:
		w.elements(v)
	case v.Kind() == reflect.Pointer:
		w.pointer(v)
	case v.Kind() == reflect.Slice:
		w.slice(v)
	case v.Kind() == reflect.Map:
		w.entries(v)
	case !v.IsZero():
		w.err = errors.New("a snapshot cannot hold a " + v.Type().String())
	}
}

func (w *walker) elements(v reflect.Value) {
	for i := range v.Len() {
		w.value(v.Index(i))
	}
}

func (w *walker) pointer(v reflect.Value) {
	set := map[bool]int{false: 1}[v.IsNil()]
	if w.number(set) != set && w.err == nil {
		w.err = errors.New("a snapshot has a " + v.Type().String() + " that the new state lacks, or lacks one")
	}
	if p := (place{v.Type(), v.UnsafePointer(), 0}); set == 1 && w.seen[p] == 0 {
		w.seen[p] = 1
		w.value(v.Elem())
	}
}

// slice gives a slice that was met before as its number, so that the two still share their elements.
func (w *walker) slice(v reflect.Value) {
	p := place{v.Type(), v.UnsafePointer(), v.Len()}
	if earlier := w.number(w.seen[p]); earlier > 0 {
		if w.reading {
			v.Set(w.slices[earlier-1])
		}
		return
	}
	n := w.number(v.Len())
	if n != v.Len() && w.reading {
		v.Set(reflect.MakeSlice(v.Type(), n, n))
	}
	if n == 0 {
		return
	}
	if w.slices = append(w.slices, v); !w.reading {
		w.seen[p] = len(w.slices)
	}
	if element := v.Type().Elem(); w.isPlain(element) {
		w.bytes(v.UnsafePointer(), uintptr(n)*element.Size())
	} else {
		w.elements(v)
	}
}

// entries takes a map's in any order.
func (w *walker) entries(v reflect.Value) {
	key, value, entries := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem(), v.MapRange()
	n := w.number(v.Len())
	if w.reading {
		v.Clear()
	}
	for range n {
		if !w.reading && entries.Next() {
			key.SetIterKey(entries)
			value.SetIterValue(entries)
		}
		w.value(key)
		if w.value(value); w.reading {
			v.SetMapIndex(key, value)
		}
	}
}
