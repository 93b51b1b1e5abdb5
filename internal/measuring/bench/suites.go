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
	// ByScale asks for the share of the budgets that can be kept, by the size of the systems.
	ByScale bool
}

// SuiteNames returns the names of the built-in suites.
func SuiteNames() []string { return append([]string{known}, generate.Suites()...) }

// Suites checks the names of built-in suites, and returns each once. "all" stands
// for every suite, or for those that are made for src.Scheduler.
func (src Source) Suites(names []string) ([]string, error) {
	for _, name := range names {
		if name != "all" && !slices.Contains(SuiteNames(), name) {
			return nil, fmt.Errorf("unknown suite %q: use all, or some of %s", name, strings.Join(SuiteNames(), ", "))
		}
	}
	names = slices.DeleteFunc(SuiteNames(), func(name string) bool {
		return !slices.Contains(names, name) && (!slices.Contains(names, "all") || !src.suits(name))
	})
	for _, name := range names {
		if name == known && !src.suits(known) {
			return nil, fmt.Errorf("the training data is not for the scheduler %v: give --data with a dataset that is", *src.Scheduler)
		} else if _, err := src.recipe(name); name != known && err != nil {
			return nil, fmt.Errorf("suite %s: %w", name, err)
		}
	}
	return names, nil
}

// suits reports whether a suite is made for the source's scheduler.
func (src Source) suits(name string) bool {
	if src.Scheduler == nil {
		return true
	} else if name == known && src.Training != nil && len(src.Training.Records) > 0 {
		return src.Training.Records[0].System.Scheduler == *src.Scheduler
	}
	recipe, _ := generate.Suite(name) // The default dataset is for EDF, as the zero recipe is.
	return recipe.Scheduler == *src.Scheduler || recipe.Scale.Max > 0
}

func (src Source) recipe(name string) (generate.Recipe, error) {
	recipe, err := generate.Suite(name)
	if err != nil {
		return recipe, err
	}
	if src.Scheduler != nil {
		recipe.Scheduler = *src.Scheduler
	}
	return recipe, recipe.Validate()
}

// A Source makes the built-in suites.
type Source struct {
	// Count replaces each suite's own size, unless it is zero.
	Count int
	// Seed is as in "jld generate".
	Seed uint64
	// Training holds the records that "known" starts from. Nil means the default dataset.
	Training *dataset.Dataset
	// Scheduler, unless nil, replaces each recipe's own.
	Scheduler *system.Scheduler
}

// Suite makes one of [SuiteNames].
func (src Source) Suite(ctx context.Context, name string) (Suite, error) {
	if name == known {
		return src.known(ctx)
	}
	recipe, err := src.recipe(name)
	if err != nil {
		return Suite{}, err
	}
	systems, err := parallel.Collect(ctx, cmp.Or(src.Count, recipe.Count), func(i int) (*system.System, error) {
		return recipe.System(generate.Benchmark, src.Seed, i)
	})
	return Suite{Name: name, Systems: systems, ByScale: recipe.Scale.Max > 0}, err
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
