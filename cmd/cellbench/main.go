// Command cellbench runs cellwright's benchmarks; docs/benchmarks.md has the results.
package main

import (
	"os"

	"github.com/cellwright/cellwright/internal/bench"
)

func main() {
	if bench.Command().Execute() != nil {
		os.Exit(1)
	}
}
