// Command cellbench runs cellwright's benchmarks; docs/benchmarks.md has the results.
package main

import (
	"os"

	"github.com/cellwright/cellwright/internal/bench"
	"github.com/cellwright/cellwright/internal/cli"
	"github.com/cellwright/cellwright/testutil/child"
)

func main() {
	if child.Is() {
		cli.Main()
	}
	if bench.Command().Execute() != nil {
		os.Exit(1)
	}
}
