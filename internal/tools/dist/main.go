// Command dist builds the release archives: `make dist` runs it at the root of the
// repository. It is in Go so that a release needs no tar, zip or sha256sum, and so
// that one commit always gives the same bytes.
package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"
	"time"

	"github.com/jldsynth/jldsynth/internal/writing/atomicfile"
)

const command = "./cmd/jld"

// shipped lists the files and folders that go beside the binary.
var shipped = []string{"README.md", "LICENSE*", "docs", "examples"}

// A release is the content of one archive.
type release struct {
	name  string    // of the archive, and of the one folder in it
	time  time.Time // of the commit
	files []file
}

type file struct {
	name string
	mode fs.FileMode
	data []byte
}

func main() {
	log.SetFlags(0)
	out := flag.String("out", "dist", "folder for the archives")
	version := flag.String("version", "devel", "version in the names and the binaries")
	seconds := flag.Int64("time", time.Now().Unix(), "Unix time of the files in the archives")
	flag.Parse()
	if err := run(*out, *version, time.Unix(*seconds, 0).UTC(), flag.Args()); err != nil {
		log.Fatal("dist: ", err)
	}
}

func run(out, version string, date time.Time, platforms []string) error {
	manual, err := readShipped()
	if err = errors.Join(err, os.MkdirAll(out, 0o755)); err != nil {
		return err
	}
	var sums bytes.Buffer
	for _, platform := range platforms {
		binary, err := build(platform, version)
		if err != nil {
			return fmt.Errorf("%s: %w", platform, err)
		}
		licences, err := notices(platform, command)
		if err != nil {
			return fmt.Errorf("%s: %w", platform, err)
		}
		r := &release{"jld_" + version + "_" + strings.ReplaceAll(platform, "/", "_"), date, append([]file{*binary, {noticesFile, 0o644, licences}}, manual...)}
		name, write := r.name+".tar.gz", r.writeTar
		if strings.HasPrefix(platform, "windows/") {
			name, write = r.name+".zip", r.writeZip
		}
		hash := sha256.New()
		if err := atomicfile.Write(filepath.Join(out, name), func(w io.Writer) error { return write(io.MultiWriter(w, hash)) }); err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", hash.Sum(nil), name)
		fmt.Println(filepath.Join(out, name))
	}
	return atomicfile.Write(filepath.Join(out, "SHA256SUMS"), func(w io.Writer) error {
		_, err := sums.WriteTo(w)
		return err
	})
}

func readShipped() ([]file, error) {
	var files []file
	root := os.DirFS(".")
	for _, pattern := range shipped {
		matches, _ := fs.Glob(root, pattern) // The patterns are well formed.
		for _, match := range matches {
			err := fs.WalkDir(root, match, func(name string, entry fs.DirEntry, err error) error {
				if err != nil || entry.IsDir() {
					return err
				}
				data, err := fs.ReadFile(root, name)
				files = append(files, file{name, 0o644, data})
				return err
			})
			if err != nil {
				return nil, err
			}
		}
	}
	return files, nil
}

// build returns the binary for a platform such as linux/arm64.
func build(platform, version string) (*file, error) {
	dir, err := os.MkdirTemp("", "jld-dist")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	binary := "jld"
	if strings.HasPrefix(platform, "windows/") {
		binary += ".exe"
	}
	cmd := goFor(platform, "build", "-trimpath", "-ldflags=-s -w -X main.release="+version, "-o", filepath.Join(dir, binary), command)
	if err := cmd.Run(); err != nil {
		return nil, err
	}
	data, err := os.ReadFile(filepath.Join(dir, binary))
	return &file{binary, 0o755, data}, err
}

// goFor returns a run of the go command for a platform.
func goFor(platform string, args ...string) *exec.Cmd {
	goos, goarch, _ := strings.Cut(platform, "/")
	cmd := exec.Command("go", args...)
	cmd.Env = append(os.Environ(), "GOOS="+goos, "GOARCH="+goarch, "CGO_ENABLED=0")
	cmd.Stderr = os.Stderr
	return cmd
}

func (r *release) writeTar(w io.Writer) error {
	compressed := gzip.NewWriter(w)
	archive := tar.NewWriter(compressed)
	for _, f := range r.files {
		header := &tar.Header{Name: path.Join(r.name, f.name), Mode: int64(f.mode), Size: int64(len(f.data)), ModTime: r.time}
		if err := archive.WriteHeader(header); err != nil {
			return err
		}
		if _, err := archive.Write(f.data); err != nil {
			return err
		}
	}
	return errors.Join(archive.Close(), compressed.Close())
}

func (r *release) writeZip(w io.Writer) error {
	archive := zip.NewWriter(w)
	for _, f := range r.files {
		header := &zip.FileHeader{Name: path.Join(r.name, f.name), Method: zip.Deflate, Modified: r.time}
		header.SetMode(f.mode)
		member, err := archive.CreateHeader(header)
		if err != nil {
			return err
		}
		if _, err := member.Write(f.data); err != nil {
			return err
		}
	}
	return archive.Close()
}
