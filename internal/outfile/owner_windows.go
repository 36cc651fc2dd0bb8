package outfile

import (
	"io/fs"
	"os"
)

// keepOwner does nothing, since a file takes its rights from its folder here.
func keepOwner(*os.File, fs.FileInfo) {}
