package tree

import "reflect"

// Encode returns a Go value as plain tables and lists, under its TOML keys. It
// leaves out the fields that are zero, so a new key does not change the result
// for a file that lacks it.
func Encode(v any) any { return encode(reflect.ValueOf(v)) }

func encode(v reflect.Value) any {
	switch v.Kind() {
	case reflect.Invalid:
		return nil
	case reflect.Pointer:
		return encode(v.Elem())
	case reflect.Slice:
		list := make([]any, v.Len())
		for i := range list {
			list[i] = encode(v.Index(i))
		}
		return list
	case reflect.Struct:
		fields := fieldsOf(v.Type())
		if len(fields) == 0 {
			break
		}
		table := Table{}
		for key, f := range fields {
			if value := v.FieldByIndex(f.index); !value.IsZero() {
				table[key] = encode(value)
			}
		}
		return table
	}
	return v.Interface()
}
