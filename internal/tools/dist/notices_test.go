package main

import (
	"bytes"
	"regexp"
	"testing"

	"github.com/jldsynth/jldsynth/internal/checking"
)

func TestNoticesCoverWhatIsLinked(t *testing.T) {
	text, err := notices("linux/arm64", "../../../cmd/jld")
	checking.NoError(t, err)
	for pattern, want := range map[string]bool{
		`Go go\S+: LICENSE\n\nCopyright`:                                   true,
		`gorgonia.org/tensor \S+: LICENCE\n`:                               true,
		`yaml/v3 \S+: NOTICE\n`:                                            true,
		`compress \S+: zstd/internal/xxhash/LICENSE.txt\n`:                 true,
		`freetype \S+: licenses/ftl.txt\n`:                                 true,
		`liberation \S+: LICENSE-SIL\n`:                                    true,
		`x/image \S+: font/gofont/ttfs/README\n[^=]*Bigelow`:               true,
		`compress \S+: gzhttp/|rogpeppe/go-internal|mousetrap|== .*\.go\n`: false,
	} {
		if regexp.MustCompile(pattern).Match(text) != want {
			t.Errorf("a match of %s: want %v", pattern, want)
		}
	}
}

func TestAModuleWithoutALicenceStopsTheRelease(t *testing.T) {
	c := component{dir: t.TempDir(), folders: map[string]bool{".": true}}
	checking.ErrorHas(t, c.write(new(bytes.Buffer), "bare"), "no licence file")
}
