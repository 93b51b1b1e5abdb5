package bisect

import (
	"context"
	"testing"

	"github.com/jldsynth/jldsynth/system"
)

// undecided takes no step, as a search does on a question that is too large for it.
type undecided struct{}

func (undecided) Probe(context.Context, []system.Time, int64) Outcome { return Open }
func (undecided) Latency(int) system.Time                             { return 100 }
func (undecided) Spent(context.Context) bool                          { return false }

func TestEndsThoughNoProbeIsDecided(t *testing.T) {
	if latency, bound := Minimize(t.Context(), undecided{}, []system.Time{0}, 0, 1, 10); latency != 100 || bound != 10 {
		t.Errorf("got a latency of %v and a bound of %v, want 100 ns and 10 ns", latency, bound)
	}
}
