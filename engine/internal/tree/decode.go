package tree

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"
	"sync"

	"trajbench/engine/internal/input"
)

// Decoder stores TOML values in Go values. It is stricter than the TOML library's
// decoder, which folds case and lets NaN through, and its errors name the full
// key with array indices.
//
// A field's toml tag is its key, with ",required" if a table must have it. Its form tag, if
// it has one, is handed to Rewrite with the field's value and with every value inside that.
type Decoder struct {
	// Rewrite may replace a value that is written in a short or special form.
	Rewrite func(into reflect.Type, form string, v any, key string) (any, error)
	// Suggest returns the mend for an unknown key of a table.
	Suggest func(table, name string, known []string) string
}

// Final is a value from Rewrite that already has its Go type.
type Final struct{ Value any }

// Recorder is a struct that is shown each table that is decoded into it.
type Recorder interface{ Record(Table) }

// Decode stores v, which has a form or "", in what dst points to. Errors name v by the given key.
func (d *Decoder) Decode(dst any, form string, v any, key string) error {
	return d.value(reflect.ValueOf(dst).Elem(), form, v, key)
}

func (d *Decoder) value(dst reflect.Value, form string, v any, key string) error {
	v, err := d.Rewrite(dst.Type(), form, v, key)
	if err != nil {
		return err
	}
	if final, ok := v.(Final); ok {
		dst.Set(reflect.ValueOf(final.Value))
		return nil
	}
	switch dst.Kind() {
	case reflect.Pointer:
		dst.Set(reflect.New(dst.Type().Elem()))
		return d.value(dst.Elem(), form, v, key)
	case reflect.Interface:
		dst.Set(reflect.ValueOf(v))
		return nil
	case reflect.Struct:
		return d.structure(dst, form, v, key)
	case reflect.Map:
		return d.table(dst, form, v, key)
	case reflect.Slice, reflect.Array:
		return d.list(dst, form, v, key)
	}
	return scalar(dst, v, key)
}

func scalar(dst reflect.Value, v any, key string) error {
	switch {
	case dst.CanFloat():
		f, ok := Number(v)
		if !ok || !(math.Abs(f) <= 1e50) {
			return WrongType(key, v, "a finite number (at most 1e50 in size)")
		}
		dst.SetFloat(f)
	case dst.CanInt():
		i, ok := v.(int64)
		if f, isFloat := v.(float64); isFloat && f == math.Trunc(f) && math.Abs(f) < 1e15 {
			i, ok = int64(f), true
		}
		if !ok || dst.OverflowInt(i) {
			return WrongType(key, v, "a whole number")
		}
		dst.SetInt(i)
	case reflect.TypeOf(v).Kind() == dst.Kind():
		dst.Set(reflect.ValueOf(v).Convert(dst.Type()))
	case dst.Kind() == reflect.String:
		return WrongType(key, v, "text in quotes")
	case dst.Kind() == reflect.Bool:
		return WrongType(key, v, "true or false")
	default:
		return WrongType(key, v, "a "+dst.Type().String()+", which a file cannot hold")
	}
	return nil
}

func (d *Decoder) list(dst reflect.Value, form string, v any, key string) error {
	list, ok := v.([]any)
	switch {
	case dst.Kind() == reflect.Array && len(list) != dst.Len():
		return WrongType(key, v, fmt.Sprintf("a list of %d numbers", dst.Len()))
	case !ok && dst.Type().Elem().Kind() == reflect.Struct:
		return WrongType(key, v, fmt.Sprintf("a list of tables: write [[%s]] or %s = [{ … }]", key, key))
	case !ok:
		return WrongType(key, v, "a list in square brackets")
	case dst.Kind() == reflect.Slice:
		dst.Set(reflect.MakeSlice(dst.Type(), len(list), len(list)))
	}
	for i, item := range list {
		if err := d.value(dst.Index(i), form, item, fmt.Sprintf("%s[%d]", key, i+1)); err != nil {
			return err
		}
	}
	return nil
}

func (d *Decoder) table(dst reflect.Value, form string, v any, key string) error {
	table, ok := v.(Table)
	if !ok {
		return WrongType(key, v, "a table")
	}
	dst.Set(reflect.MakeMap(dst.Type()))
	for name, item := range table {
		value := reflect.New(dst.Type().Elem()).Elem()
		if err := d.value(value, form, item, Join(key, name)); err != nil {
			return err
		}
		dst.SetMapIndex(reflect.ValueOf(name), value)
	}
	return nil
}

// field is a struct field by its key.
type field struct {
	index    []int
	required bool
	form     string
}

var fieldCache sync.Map

func fieldsOf(t reflect.Type) map[string]field {
	if cached, ok := fieldCache.Load(t); ok {
		return cached.(map[string]field)
	}
	fields := map[string]field{}
	for _, f := range reflect.VisibleFields(t) {
		if name, option, _ := strings.Cut(f.Tag.Get("toml"), ","); name != "" && name != "-" {
			fields[name] = field{f.Index, option == "required", f.Tag.Get("form")}
		}
	}
	fieldCache.Store(t, fields)
	return fields
}

func (d *Decoder) structure(dst reflect.Value, form string, v any, key string) error {
	table, ok := v.(Table)
	if !ok {
		return WrongType(key, v, "a table")
	}
	fields := fieldsOf(dst.Type())
	for _, name := range slices.Sorted(maps.Keys(table)) {
		f, ok := fields[name]
		if !ok {
			return Errorf(Join(key, input.Clip(name)), "unknown key: %s", d.Suggest(key, name, Keys(dst.Type())))
		}
		if err := d.value(dst.FieldByIndex(f.index), cmp.Or(f.form, form), table[name], Join(key, name)); err != nil {
			return err
		}
	}
	missing := ""
	for name, f := range fields {
		if _, ok := table[name]; f.required && !ok && (missing == "" || name < missing) {
			missing = name
		}
	}
	if missing != "" {
		return Errorf(key, "has no %s: add one", missing)
	}
	if recorder, ok := dst.Addr().Interface().(Recorder); ok {
		recorder.Record(table)
	}
	return nil
}

// Keys returns the keys of a struct type, in order.
func Keys(t reflect.Type) []string { return slices.Sorted(maps.Keys(fieldsOf(t))) }

// TypeAt returns the type that a value at a path is decoded into, past any pointer.
// It is nil if the path leaves the structs and the maps of t.
func TypeAt(t reflect.Type, path []string) reflect.Type {
	switch {
	case t == nil:
		return nil
	case t.Kind() == reflect.Pointer:
		return TypeAt(t.Elem(), path)
	case len(path) == 0:
		return t
	case t.Kind() == reflect.Map:
		return TypeAt(t.Elem(), path[1:])
	case t.Kind() == reflect.Struct:
		if f, ok := fieldsOf(t)[path[0]]; ok {
			return TypeAt(t.FieldByIndex(f.index).Type, path[1:])
		}
	}
	return nil
}
