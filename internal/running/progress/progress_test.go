package progress

import (
	"strings"
	"testing"
	"time"
)

func TestPlainLinesAreOccasional(t *testing.T) {
	var out strings.Builder
	b := New(&out, "train", 40)
	clock := b.start
	b.now = func() time.Time { return clock }
	b.Describe("loss 0.5")
	for range 40 {
		clock = clock.Add(time.Second)
		b.Add(1)
	}
	b.Close()
	if want := "train loss 0.5: 15/40, 25s left\ntrain loss 0.5: 30/40, 10s left\n"; out.String() != want {
		t.Errorf("got %q, want %q", out.String(), want)
	}
}
