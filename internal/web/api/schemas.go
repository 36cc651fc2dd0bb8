package api

import (
	"encoding/json"
	"fmt"
	"path"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/rollout"
	"github.com/cellwright/cellwright/internal/solve"
)

const refPrefix = "#/components/schemas/"

// schemas describes Go types as encoding/json writes them. Huma's own registry does not know that a nil
// map or pointer is null, that a nil embedded struct leaves its keys out, or what a MarshalJSON does.
type schemas struct {
	named map[string]*huma.Schema
	types map[string]reflect.Type
}

func newSchemas() *schemas {
	return &schemas{named: map[string]*huma.Schema{}, types: map[string]reflect.Type{}}
}

// Schema implements [huma.Registry].
func (s *schemas) Schema(t reflect.Type, allowRef bool, _ string) *huma.Schema {
	if custom := s.custom(t); custom != nil {
		return custom
	}
	if t.Kind() == reflect.Pointer && isObject(t.Elem()) {
		return anyOf(s.of(t.Elem()), &huma.Schema{Type: "null"})
	}
	if !isObject(t) {
		schema := huma.SchemaFromType(s, t)
		schema.Nullable = schema.Nullable || t.Kind() == reflect.Map
		return schema
	}
	name := s.register(t)
	if allowRef {
		return &huma.Schema{Ref: refPrefix + name}
	}
	return s.named[name]
}

func (s *schemas) of(t reflect.Type) *huma.Schema { return s.Schema(t, true, "") }

func isObject(t reflect.Type) bool {
	return t.Kind() == reflect.Struct && t != reflect.TypeFor[time.Time]() && t != reflect.TypeFor[huma.FormFile]()
}

// custom describes the types that write their own JSON, and is nil for the rest.
func (s *schemas) custom(t reflect.Type) *huma.Schema {
	switch t {
	case reflect.TypeFor[app.Outcomes](), reflect.TypeFor[app.Simulations]():
		return anyOf(s.of(t.Elem()), listOf(s.of(t.Elem())))
	case reflect.TypeFor[app.Phases]():
		return s.of(reflect.TypeOf(rollout.Plan{}.Phases))
	case reflect.TypeFor[diff]():
		return anyOf(s.of(reflect.TypeFor[app.Comparison]()), s.of(reflect.TypeFor[app.RevisionDiff]()))
	case reflect.TypeFor[solve.Params](), reflect.TypeFor[flags]():
		return &huma.Schema{Type: huma.TypeObject, Nullable: true, AdditionalProperties: flagValue()}
	case reflect.TypeFor[seed]():
		return anyOf(&huma.Schema{Type: huma.TypeInteger}, &huma.Schema{Type: huma.TypeString})
	case reflect.TypeFor[design.Placement](), reflect.TypeFor[time.Time](), reflect.TypeFor[json.RawMessage]():
		return nil // a placement only chooses among its optional keys, and huma knows the others
	}
	if t.Kind() != reflect.Pointer && t.Implements(reflect.TypeFor[json.Marshaler]()) {
		panic(fmt.Sprintf("%v writes its own JSON, so it needs a case here", t))
	}
	return nil
}

func flagValue() *huma.Schema {
	return anyOf(&huma.Schema{Type: huma.TypeString}, &huma.Schema{Type: huma.TypeNumber}, &huma.Schema{Type: huma.TypeBoolean})
}

func anyOf(choices ...*huma.Schema) *huma.Schema {
	schema := &huma.Schema{AnyOf: choices}
	schema.PrecomputeMessages()
	return schema
}

func listOf(item *huma.Schema) *huma.Schema { return &huma.Schema{Type: huma.TypeArray, Items: item} }

// register describes a struct under its name, once.
func (s *schemas) register(t reflect.Type) string {
	name := schemaName(t)
	if known, exists := s.types[name]; exists {
		if known != t {
			panic(fmt.Sprintf("%v and %v would both be described as %s", known, t, name))
		}
		return name
	}
	s.types[name] = t
	s.named[name] = &huma.Schema{} // for a type that holds itself
	schema := huma.SchemaFromType(s, t)
	for field := range t.Fields() {
		if field.Anonymous && field.Type.Kind() == reflect.Pointer {
			optional := huma.SchemaFromType(s, field.Type).Properties
			schema.Required = slices.DeleteFunc(schema.Required, func(key string) bool { return optional[key] != nil })
		}
	}
	if !strings.HasSuffix(name, "Body") { // a request's unknown key is a mistake, whereas answers gain keys
		schema.AdditionalProperties = nil
	}
	s.named[name] = schema
	return name
}

// schemaName is such as Outcome for app.Outcome, and DesignCell for design.Cell.
func schemaName(t reflect.Type) string {
	owner := path.Base(t.PkgPath())
	if owner == "app" || owner == "api" || strings.EqualFold(owner, t.Name()) {
		return capitalised(t.Name())
	}
	return capitalised(owner) + capitalised(t.Name())
}

func capitalised(word string) string { return strings.ToUpper(word[:1]) + word[1:] }

// SchemaFromRef implements [huma.Registry].
func (s *schemas) SchemaFromRef(ref string) *huma.Schema {
	return s.named[strings.TrimPrefix(ref, refPrefix)]
}

// TypeFromRef implements [huma.Registry].
func (s *schemas) TypeFromRef(ref string) reflect.Type {
	return s.types[strings.TrimPrefix(ref, refPrefix)]
}

// Map implements [huma.Registry].
func (s *schemas) Map() map[string]*huma.Schema { return s.named }

// RegisterTypeAlias implements [huma.Registry]. Nothing calls it.
func (s *schemas) RegisterTypeAlias(_, _ reflect.Type) { panic("add a case to schemas.custom") }

// MarshalJSON implements [json.Marshaler].
func (s *schemas) MarshalJSON() ([]byte, error) { return json.Marshal(s.named) }
