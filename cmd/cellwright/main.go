// Command cellwright designs manufacturing cells. README.md is the place to start.
package main

import "github.com/cellwright/cellwright/internal/cli"

func main() { cli.Main() }
