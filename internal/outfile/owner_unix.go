//go:build unix

package outfile

import (
	"io/fs"
	"os"
	"syscall"
)

// keepOwner gives a draft the group and the owner of the file that it replaces, as far as the caller may.
func keepOwner(draft *os.File, old fs.FileInfo) {
	const unchanged = -1
	if stat, ok := old.Sys().(*syscall.Stat_t); ok {
		_ = draft.Chown(unchanged, int(stat.Gid))
		_ = draft.Chown(int(stat.Uid), unchanged)
	}
}
