package bench

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/dataset"
	"github.com/jldsynth/jldsynth/generate"
	"github.com/jldsynth/jldsynth/internal/running/parallel"
	"github.com/jldsynth/jldsynth/system"
)

// The suite of training systems, its size, and the seed of the default dataset.
const (
	known      = "known"
	knownCount = 500
	knownSeed  = 1
)

// A Suite is a named list of use cases.
type Suite struct {
	Name    string
	Systems []*system.System
}

// SuiteNames returns the names of the built-in suites.
func SuiteNames() []string { return append([]string{known}, generate.Suites()[:6]...) }

// Suites checks the names of built-in suites, and returns each once. "all" stands
// for every suite.
func Suites(names []string) ([]string, error) {
	for _, name := range names {
		if name != "all" && !slices.Contains(SuiteNames(), name) {
			return nil, fmt.Errorf("unknown suite %q: use all, or some of %s", name, strings.Join(SuiteNames(), ", "))
		}
	}
	return slices.DeleteFunc(SuiteNames(), func(name string) bool {
		return !slices.Contains(names, name) && !slices.Contains(names, "all")
	}), nil
}

// A Source makes the built-in suites.
type Source struct {
	// Count replaces each suite's own size, unless it is zero.
	Count int
	// Seed is as in "jld generate".
	Seed uint64
	// Training holds the records that "known" starts from. Nil means the default dataset.
	Training *dataset.Dataset
}

// Suite makes one of [SuiteNames].
func (src Source) Suite(ctx context.Context, name string) (Suite, error) {
	if name == known {
		return src.known(ctx)
	}
	recipe, err := generate.Suite(name)
	if err != nil {
		return Suite{}, err
	}
	systems, err := parallel.Collect(ctx, cmp.Or(src.Count, recipe.Count), func(i int) (*system.System, error) {
		return recipe.System(generate.Benchmark, src.Seed, i)
	})
	return Suite{Name: name, Systems: systems}, err
}

// known takes the first systems of the training data, which are in no order. A
// small dataset is the start of the default one, so little of it needs labelling.
func (src Source) known(ctx context.Context) (Suite, error) {
	count, data := cmp.Or(src.Count, knownCount), src.Training
	if data == nil {
		const mostChains = 6 // of a system of the paper's recipe
		records := min(min(count, dataset.DefaultRecords)*mostChains, dataset.DefaultRecords)
		var err error
		if data, err = dataset.Make(ctx, dataset.Options{Seed: knownSeed, Records: records}); err != nil {
			return Suite{}, err
		}
	}
	suite := Suite{Name: known}
	labelled := dataset.Systems(data.Records)
	for _, l := range labelled[:min(count, len(labelled))] {
		suite.Systems = append(suite.Systems, l.System)
	}
	return suite, nil
}
