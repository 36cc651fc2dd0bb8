// Package lint_test holds the source to the rules of style for which golangci-lint has no linter.
package lint_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/cellwright/cellwright/testutil"
)

// inspect visits the syntax of every file that a person wrote. A visitor returns false to skip a node's children.
func inspect(t *testing.T, withTests bool, visit func(node ast.Node, report func(complaint string)) bool) {
	t.Helper()
	positions := token.NewFileSet()
	files := 0
	testutil.Must(t, filepath.WalkDir("../..", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && entry.Name() == "node_modules" {
			return fs.SkipDir
		}
		if err != nil || !strings.HasSuffix(path, ".go") || !withTests && strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(positions, path, nil, parser.ParseComments|parser.SkipObjectResolution)
		if err != nil || ast.IsGenerated(file) {
			return err
		}
		files++
		ast.Inspect(file, func(node ast.Node) bool {
			return visit(node, func(complaint string) { t.Errorf("%v: %s", positions.Position(node.Pos()), complaint) })
		})
		return nil
	}))
	if files == 0 {
		t.Error("no source was found")
	}
}

func TestNoConditionHidesASideEffect(t *testing.T) {
	inspect(t, true, func(node ast.Node, report func(string)) bool {
		var first ast.Stmt
		switch node := node.(type) {
		case *ast.IfStmt:
			first = node.Init
		case *ast.SwitchStmt:
			first = node.Init
		}
		if assignment, isAssignment := first.(*ast.AssignStmt); first != nil && (!isAssignment || assignment.Tok != token.DEFINE) {
			report("put the statement before the condition on a line of its own")
		}
		return true
	})
}

var tinyNumber = regexp.MustCompile(`^[\d.]+e-\d+$`)

func TestEveryToleranceHasAName(t *testing.T) {
	inspect(t, false, func(node ast.Node, report func(string)) bool {
		if declaration, ok := node.(*ast.GenDecl); ok && declaration.Tok == token.CONST {
			return false
		}
		if literal, ok := node.(*ast.BasicLit); ok && tinyNumber.MatchString(literal.Value) {
			report("make " + literal.Value + " a constant, and say why it has that value")
		}
		return true
	})
}
