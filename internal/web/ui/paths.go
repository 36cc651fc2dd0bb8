package ui

import (
	"net/url"
	"strings"

	"github.com/cellwright/cellwright/internal/app"
)

// dotsMark stands before the names . and .., which a browser would take for steps in the path. No name has a colon.
const dotsMark = ":"

// segment writes the name of a plant or a design as one part of a path.
func segment(name string) string {
	if name == "." || name == ".." {
		return dotsMark + name
	}
	return url.PathEscape(name)
}

// named reads a part of the path that [segment] wrote.
func (c *call) named(wildcard string) string {
	return strings.TrimPrefix(c.r.PathValue(wildcard), dotsMark)
}

// newestVersion stands in a path where a reference has no number.
const newestVersion = "newest"

// pathOf is the page of a reference, less the prefix:
//
//	shop         /plants/shop
//	shop@2       /plants/shop/revisions/2
//	shop/main@3  /plants/shop/designs/main/3
//	sweep:1      /runs/sweep:1
func pathOf(ref string) string {
	if app.IsSweep(ref) {
		return "/runs/" + segment(ref)
	}
	names, number, numbered := strings.Cut(ref, "@")
	plant, design, isVersion := strings.Cut(names, "/")
	path := "/plants/" + segment(plant)
	switch {
	case isVersion && numbered:
		return path + "/designs/" + segment(design) + "/" + segment(number)
	case isVersion:
		return path + "/designs/" + segment(design) + "/" + newestVersion
	case numbered:
		return path + "/revisions/" + segment(number)
	default:
		return path
	}
}

// plant is the name in a path that begins /plants/{plant}.
func (c *call) plant() string { return c.named("plant") }

// revisionRef is the reference in a path that begins /plants/{plant}/revisions/{revision}, or else the plant's newest.
func (c *call) revisionRef() string {
	if number := c.r.PathValue("revision"); number != "" {
		return c.plant() + "@" + number
	}
	return c.plant()
}

// versionRef is the reference in a path that begins /plants/{plant}/designs/{design}/{version}.
func (c *call) versionRef() string {
	ref := c.plant() + "/" + c.named("design")
	if number := c.r.PathValue("version"); number != newestVersion {
		return ref + "@" + number
	}
	return ref
}
