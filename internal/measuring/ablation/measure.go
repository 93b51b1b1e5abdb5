package main

import (
	"cmp"
	"context"
	"path/filepath"
	"time"

	"github.com/jldsynth/jldsynth/generate"
	"github.com/jldsynth/jldsynth/infer"
	"github.com/jldsynth/jldsynth/internal/running/parallel"
	"github.com/jldsynth/jldsynth/system"
)

// A source gives the systems of a suite: from files in dir, or else generated.
type source struct {
	dir    string
	stream generate.Stream
	count  int
	loaded map[string][]*system.System
}

func (s *source) suite(name string) (systems []*system.System, err error) {
	if systems = s.loaded[name]; systems != nil {
		return systems, nil
	}
	if s.dir != "" {
		systems, err = system.ReadFile(filepath.Join(s.dir, name+".jsonl"))
	} else {
		systems, err = s.generate(name)
	}
	if s.loaded == nil {
		s.loaded = map[string][]*system.System{}
	}
	s.loaded[name] = systems
	return systems, err
}

func (s *source) generate(name string) ([]*system.System, error) {
	recipe, err := generate.Suite(name)
	if err != nil {
		return nil, err
	}
	if name == "adas" {
		recipe.Scale, recipe.Count = generate.Range[int]{Min: 4, Max: 5}, 10
	}
	return parallel.Collect(context.Background(), cmp.Or(s.count, recipe.Count), func(i int) (*system.System, error) {
		return recipe.System(s.stream, 1, i)
	})
}

// An outcome is what is kept of one synthesis.
type outcome struct {
	valid       bool
	precedences int64 // before pruning
	elapsed     time.Duration
}

func measure(systems []*system.System, opts infer.Options) ([]outcome, error) {
	return parallel.Collect(context.Background(), len(systems), func(i int) (outcome, error) {
		start := time.Now()
		r, err := infer.Synthesize(context.Background(), systems[i], opts)
		if err != nil {
			return outcome{}, err
		}
		return outcome{r.Status == infer.Valid, r.Unpruned, time.Since(start)}, nil
	})
}

// A tally adds up the outcomes of one run over a suite.
type tally struct{ validPercent, precedences, milliseconds float64 }

// tallyOf returns the share of valid outcomes, and the other means a system.
func tallyOf(outcomes []outcome) (t tally) {
	for _, o := range outcomes {
		if o.valid {
			t.validPercent += 100
		}
		t.precedences += float64(o.precedences)
		t.milliseconds += o.elapsed.Seconds() * 1000
	}
	n := float64(len(outcomes))
	return tally{t.validPercent / n, t.precedences / n, t.milliseconds / n}
}
