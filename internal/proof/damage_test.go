package proof_test

import (
	"math"
	"reflect"
)

// eachDamage changes each value that can be reached from a pointer, in several ways and one at a time. It
// calls try with the path of the field, and then undoes the change. A field that is added later is covered too.
func eachDamage(pointer any, try func(field string)) {
	damage(reflect.ValueOf(pointer).Elem(), "", try)
}

func damage(v reflect.Value, field string, try func(field string)) {
	original := reflect.New(v.Type()).Elem()
	original.Set(v)
	for _, wrong := range wrongValues(original) {
		v.Set(reflect.ValueOf(wrong).Convert(v.Type()))
		try(field)
	}
	v.Set(original)
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			damage(v.Field(i), field+"."+v.Type().Field(i).Name, try)
		}
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			damage(v.Index(i), field, try)
		}
	case reflect.Pointer:
		if !v.IsNil() {
			damage(v.Elem(), field, try)
		}
	}
}

func wrongValues(v reflect.Value) []any {
	switch v.Kind() {
	case reflect.Int, reflect.Int64:
		n := v.Int()
		return []any{n + 1, n - 1, n / 2, -n, int64(math.MaxInt64), int64(math.MinInt64)}
	case reflect.Float64:
		x := v.Float()
		return []any{x * 0.99, 2*x + 1, 0.0, -x}
	case reflect.Bool:
		return []any{!v.Bool()}
	case reflect.String:
		return []any{"", "M1", "M2", "close", "apart"}
	case reflect.Pointer:
		return []any{reflect.Zero(v.Type()).Interface(), reflect.New(v.Type().Elem()).Interface()}
	case reflect.Slice:
		longer := reflect.AppendSlice(reflect.MakeSlice(v.Type(), 1, 1), v)
		if v.Len() == 0 {
			return []any{longer.Interface()}
		}
		return []any{longer.Interface(), v.Slice(1, v.Len()).Interface(), reflect.Zero(v.Type()).Interface()}
	default:
		return nil
	}
}
