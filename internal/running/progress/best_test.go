package progress

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestBestShowsOnlyNewsOfALongSearch(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		quick := NewBest(&out, 2*time.Second)
		quick.Set("quick")
		time.Sleep(time.Second)
		quick.Close()

		long := NewBest(&out, 2*time.Second)
		long.Set("1 met")
		long.Set("2 met")
		time.Sleep(7 * time.Second)
		long.Set("3 met")
		time.Sleep(2 * time.Second)
		long.Set("4 met")
		long.Close()
		time.Sleep(time.Minute)
		if want := "2 met, after 2s\n3 met, after 8s\n"; out.String() != want {
			t.Errorf("got %q, want %q", out.String(), want)
		}
	})
}
