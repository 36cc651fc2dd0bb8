package ui

import (
	"crypto/sha256"
	"embed"
	"encoding/hex"
	"io/fs"
	"path"
)

//go:embed static
var staticFiles embed.FS

// assets are the style sheets and scripts. Their path has a digest of them all, so that a browser
// may keep them for good, and modules can import each other by plain names.
type assets struct {
	files   map[string][]byte
	version string
}

func loadAssets() *assets {
	const versionBytes = 6
	a := &assets{files: map[string][]byte{}}
	digest := sha256.New()
	_ = fs.WalkDir(staticFiles, "static", func(name string, _ fs.DirEntry, _ error) error {
		if body, err := staticFiles.ReadFile(name); err == nil { // or else it is a folder
			a.files[name] = body
			digest.Write(body)
		}
		return nil
	})
	a.version = hex.EncodeToString(digest.Sum(nil)[:versionBytes])
	return a
}

func (a *assets) path(file string) string { return "/static/" + a.version + "/" + file }

// assetTypes do not come from the system, whose table may call a module plain text.
var assetTypes = map[string]string{
	".css": "text/css; charset=utf-8",
	".js":  "text/javascript; charset=utf-8",
	".svg": "image/svg+xml",
}

func serveAsset(c *call) error {
	file := c.r.PathValue("file")
	body, exists := c.ui.assets.files["static/"+file]
	if !exists {
		return noSuchPage(c)
	}
	keeping := "no-store" // a page from before an upgrade is asking
	if c.r.PathValue("version") == c.ui.assets.version {
		keeping = "max-age=31536000, immutable"
	}
	c.w.Header().Set("Cache-Control", keeping)
	c.w.Header().Set("Content-Type", assetTypes[path.Ext(file)])
	_, _ = c.w.Write(body) // a visitor who has left cannot be told
	return nil
}
