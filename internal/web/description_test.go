package web_test

import (
	"net/http"
	"strings"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/cellwright/cellwright/internal/web/api"
	"github.com/cellwright/cellwright/testutil"
)

// apiDescription checks answers against openapi.json, with a validator that shares nothing with huma.
type apiDescription struct {
	*site
	compiler   *jsonschema.Compiler
	operations *http.ServeMux // finds the operation of a request
	checked    []string
}

// readDescription also forbids the keys that an answer's schema does not name, so that none is left undescribed.
func readDescription(c *caller) *apiDescription {
	document := c.decodeJSON(c.get(api.Root + api.DescriptionPath).body).(map[string]any)
	for _, schema := range document["components"].(map[string]any)["schemas"].(map[string]any) {
		schema.(map[string]any)["additionalProperties"] = false
	}
	d := &apiDescription{site: c.site, compiler: jsonschema.NewCompiler(), operations: http.NewServeMux()}
	testutil.Must(c, d.compiler.AddResource("openapi.json", document))
	for path, methods := range document["paths"].(map[string]any) {
		for method := range methods.(map[string]any) {
			d.operations.Handle(strings.ToUpper(method)+" "+api.Root+path, http.NotFoundHandler())
		}
	}
	return d
}

func (d *apiDescription) check(request *http.Request, got reply) {
	d.Helper()
	_, pattern := d.operations.Handler(request)
	path := strings.TrimPrefix(pattern, request.Method+" "+api.Root)
	d.checked = append(d.checked, request.Method+" "+path)
	response := "default"
	if got.status == http.StatusOK {
		response = "200"
	}
	contentType := got.header.Get("Content-Type")
	escape := strings.NewReplacer("/", "~1", "{", "%7B", "}", "%7D").Replace
	pointer := []string{"openapi.json#", "paths", escape(path), strings.ToLower(request.Method), "responses", response, "content", escape(contentType), "schema"}
	schema, err := d.compiler.Compile(strings.Join(pointer, "/"))
	if err == nil && contentType == "application/json" {
		err = schema.Validate(d.decodeJSON(got.body))
	}
	if err != nil {
		d.Errorf("%s is not as described: %v", pattern, err)
	}
}
