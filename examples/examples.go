// Package examples holds two fictional makers of pumps and valves.
//
// The works has departments of like machines, money, forecasts and a building, and works-next is its
// next forecast. The shop has one of each machine and options to choose among, and shop-q2 is its next
// quarter's demand.
package examples

import "embed"

// Files are the four folders.
//
//go:embed works works-next shop shop-q2
var Files embed.FS
