// Package examples holds a fictional maker of pumps and valves: its tables in
// shop, and the next quarter's demand in shop-q2.
package examples

import "embed"

// Files are the two folders.
//
//go:embed shop shop-q2
var Files embed.FS
