package ui

import (
	"embed"
	"fmt"
	"html/template"
	"io"
	"io/fs"
	"maps"
	"path"
	"strings"
	"sync"
	"time"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/report"
)

//go:embed templates
var templateFiles embed.FS

// templates has a set for each page: its own file, and all that are in templates/common.
type templates struct {
	pages map[string]func() (*template.Template, error)
}

func newTemplates(u *UI) *templates {
	t := &templates{pages: map[string]func() (*template.Template, error){}}
	files, _ := fs.Glob(templateFiles, "templates/*.html") // the pattern is sound
	for _, file := range files {
		name := strings.TrimSuffix(path.Base(file), ".html")
		t.pages[name] = sync.OnceValues(func() (*template.Template, error) {
			return template.New(name).Funcs(u.templateFuncs()).ParseFS(templateFiles, "templates/common/*.html", file)
		})
	}
	return t
}

func (t *templates) execute(w io.Writer, file, name string, data any) error {
	parse, exists := t.pages[file]
	if !exists {
		return fmt.Errorf("there is no template %s", file)
	}
	set, err := parse()
	if err != nil {
		return err
	}
	return set.ExecuteTemplate(w, name, data)
}

func (u *UI) templateFuncs() template.FuncMap {
	funcs := report.TemplateFuncs()
	maps.Copy(funcs, template.FuncMap{
		"url":       func(parts ...string) string { return u.config.Prefix + strings.Join(parts, "") },
		"asset":     func(file string) string { return u.config.Prefix + u.assets.path(file) },
		"pathOf":    pathOf,
		"segment":   segment,
		"amount":    report.Amount,
		"count":     report.Count,
		"when":      report.When,
		"instant":   func(t time.Time) string { return t.Format(time.RFC3339) },
		"isLink":    isA[link],
		"isBadge":   isA[badge],
		"isTime":    isA[time.Time],
		"editable":  app.CanEdit,
		"words":     inWords,
		"isVersion": app.IsVersion,
		"lines":     inLines,
		"anchor":    anchor,
		"plain":     withoutCommands,
	})
	return funcs
}

func isA[T any](cell any) bool {
	_, is := cell.(T)
	return is
}
