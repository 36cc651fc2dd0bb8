package cli_test

import (
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/cellwright/cellwright/testutil"
)

// These scripts edit drawings as CAD would, with the Python in $EZDXF.
func TestScriptsWithCAD(t *testing.T) {
	python := testutil.Ezdxf(t)
	p := params()
	p.Dir = "testdata/cad"
	setup := p.Setup
	p.Setup = func(env *testscript.Env) error {
		env.Setenv("EZDXF", python)
		return setup(env)
	}
	testscript.Run(t, p)
}
