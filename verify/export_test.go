package verify

import (
	"context"

	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/system"
)

// The benchmarks time these two halves of Check, each from scratch.

func LatencyOnly(s *system.System, c system.Chain) system.Time {
	w := newWindows(&watch{ctx: context.Background()}, jobs.NewLayout(s), 1)
	w.constrain()
	latency, _ := w.latency(c)
	return latency
}

func SchedulableOnly(s *system.System) bool {
	w := newWindows(&watch{ctx: context.Background()}, jobs.NewLayout(s), 1)
	return w.constrain() == "" && w.overload() == nil
}
