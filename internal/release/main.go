// Release builds cellwright for each system, packs each build with the manual, and lists
// the archives' checksums. Run it at the top of a clean checkout of the release's tag:
//
//	go run ./internal/release [-o FOLDER] [SYSTEM/PROCESSOR...]
package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"debug/buildinfo"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

var allTargets = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64", "windows/arm64"}

// What goes with the program.
var (
	companionFiles   = []string{"README.md", "compose.yaml", "sql/auditor.sql"}
	companionFolders = []string{"docs", "examples/shop", "examples/shop-q2", "sql/audits"}
)

// checksumsName is in the format of `sha256sum --check`.
const checksumsName = "SHA256SUMS"

func main() {
	log.SetFlags(0)
	folder := flag.String("o", "dist", "the `folder` for the archives")
	flag.Parse()
	targets := flag.Args()
	if len(targets) == 0 {
		targets = allTargets
	}
	if err := release(*folder, targets); err != nil {
		log.Fatal(err)
	}
}

func release(folder string, targets []string) error {
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return err
	}
	var checksums bytes.Buffer
	for _, target := range targets {
		name, archive, err := buildArchive(target)
		if err != nil {
			return fmt.Errorf("%s: %w", target, err)
		}
		if err := os.WriteFile(filepath.Join(folder, name), archive, 0o644); err != nil {
			return err
		}
		fmt.Fprintf(&checksums, "%x  %s\n", sha256.Sum256(archive), name)
		log.Print(filepath.Join(folder, name))
	}
	return os.WriteFile(filepath.Join(folder, checksumsName), checksums.Bytes(), 0o644)
}

// buildArchive returns an archive's name and bytes. It holds one folder, cellwright.
func buildArchive(target string) (name string, archive []byte, err error) {
	system, processor, _ := strings.Cut(target, "/")
	stage, err := os.MkdirTemp("", "cellwright-release-")
	if err != nil {
		return "", nil, err
	}
	defer os.RemoveAll(stage)
	contents := filepath.Join(stage, "cellwright")
	if err := copyCompanions(contents); err != nil {
		return "", nil, err
	}
	version, err := compile(system, processor, contents)
	if err != nil {
		return "", nil, err
	}
	name = fmt.Sprintf("cellwright-%s-%s-%s", version, system, processor)
	var packed bytes.Buffer
	if system == "windows" {
		name += ".zip"
		err = writeZip(&packed, os.DirFS(stage))
	} else {
		name += ".tar.gz"
		err = writeTarGz(&packed, os.DirFS(stage))
	}
	return name, packed.Bytes(), err
}

func copyCompanions(to string) error {
	for _, folder := range companionFolders {
		if err := os.CopyFS(filepath.Join(to, folder), os.DirFS(folder)); err != nil {
			return fmt.Errorf("%s: %w; run this at the top of the checkout", folder, err)
		}
	}
	for _, file := range companionFiles {
		text, err := os.ReadFile(file)
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(to, file), text, 0o644); err != nil {
			return err
		}
	}
	return nil
}

// compile returns the version that Go has read from the checkout, and stamped on the program.
func compile(system, processor, folder string) (version string, err error) {
	program := filepath.Join(folder, "cellwright")
	if system == "windows" {
		program += ".exe"
	}
	cmd := exec.Command("go", "build", "-trimpath", "-ldflags=-s -w", "-o", program, "./cmd/cellwright")
	cmd.Env = append(os.Environ(), "GOOS="+system, "GOARCH="+processor, "CGO_ENABLED=0")
	cmd.Stderr = os.Stderr
	if err := cmd.Run(); err != nil {
		return "", err
	}
	info, err := buildinfo.ReadFile(program)
	if err != nil {
		return "", err
	}
	if !strings.HasPrefix(info.Main.Version, "v") {
		return "", errors.New("the build has no version for its runs to record; release from a clone of the repository")
	}
	return info.Main.Version, nil
}

func writeZip(w io.Writer, files fs.FS) error {
	archive := zip.NewWriter(w)
	if err := archive.AddFS(files); err != nil {
		return err
	}
	return archive.Close()
}

func writeTarGz(w io.Writer, files fs.FS) error {
	compressed := gzip.NewWriter(w)
	archive := tar.NewWriter(compressed)
	if err := archive.AddFS(files); err != nil {
		return err
	}
	if err := archive.Close(); err != nil {
		return err
	}
	return compressed.Close()
}
