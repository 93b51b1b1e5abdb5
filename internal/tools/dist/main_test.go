package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"io"
	"io/fs"
	"testing"
)

var sample = &release{name: "jld_v1", files: []file{{"jld", 0o755, []byte("binary")}}}

func TestTarHoldsAnExecutableInAFolder(t *testing.T) {
	var b bytes.Buffer
	if err := sample.writeTar(&b); err != nil {
		t.Fatal(err)
	}
	plain, err := gzip.NewReader(&b)
	if err != nil {
		t.Fatal(err)
	}
	archive := tar.NewReader(plain)
	header, err := archive.Next()
	data, _ := io.ReadAll(archive)
	if err != nil || header.Name != "jld_v1/jld" || header.Mode != 0o755 || string(data) != "binary" {
		t.Errorf("got %+v holding %q: %v", header, data, err)
	}
}

func TestZipHoldsTheFileInAFolder(t *testing.T) {
	var b bytes.Buffer
	if err := sample.writeZip(&b); err != nil {
		t.Fatal(err)
	}
	archive, err := zip.NewReader(bytes.NewReader(b.Bytes()), int64(b.Len()))
	if err != nil {
		t.Fatal(err)
	}
	if data, err := fs.ReadFile(archive, "jld_v1/jld"); string(data) != "binary" {
		t.Errorf("got %q: %v", data, err)
	}
}
