package testutil

import (
	"os/exec"
	"testing"
)

// Ezdxf returns a Python that has the library ezdxf, which reads and writes drawings independently of us.
func Ezdxf(t testing.TB) string {
	t.Helper()
	const python = "/usr/bin/python3" // Debian's package is for this one
	if exec.Command(python, "-c", "import ezdxf").Run() != nil {
		Missing(t, "python3-ezdxf")
	}
	return python
}
