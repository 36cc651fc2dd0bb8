// Package build tells which cellwright this is.
package build

import (
	"runtime/debug"
	"strings"
	"sync"
)

// revisionDigits is how much of a commit's hash Go puts in a pseudo-version.
const revisionDigits = 12

// Name is the version and the source revision, such as "v1.2.0 4aae385f01c2". A
// version between releases holds its revision already, and one that ends in "+dirty"
// was built with uncommitted changes.
var Name = sync.OnceValue(func() string {
	info, ok := debug.ReadBuildInfo()
	if !ok || info.Main.Version == "" {
		return "(devel)"
	}
	for _, setting := range info.Settings {
		if setting.Key != "vcs.revision" {
			continue
		}
		revision := setting.Value[:min(revisionDigits, len(setting.Value))]
		if !strings.Contains(info.Main.Version, revision) {
			return info.Main.Version + " " + revision
		}
	}
	return info.Main.Version
})
