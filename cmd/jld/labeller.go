package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/jldsynth/jldsynth/checkpoints"
	"github.com/jldsynth/jldsynth/dataset"
	"github.com/jldsynth/jldsynth/generate"
	"github.com/jldsynth/jldsynth/infer"
	"github.com/jldsynth/jldsynth/internal/networks/features"
	"github.com/jldsynth/jldsynth/system"
)

// fixedPriorityRecords is the default size of a dataset under fixed priorities, where each
// record gives hundreds of moves to learn from.
const fixedPriorityRecords = 4096

// labellerFlags choose who labels a dataset.
type labellerFlags struct {
	cmd             *cobra.Command
	name, modelPath string
}

func addLabeller(cmd *cobra.Command) *labellerFlags {
	f := &labellerFlags{cmd: cmd}
	cmd.Flags().StringVar(&f.name, "labeller", "greedy", `"greedy" for the paper's three heuristics in turn, or "solver" for the method auto,
which is the default under fixed priorities; unless --suite is given, the solver also labels
harder systems with the same periods`)
	cmd.Flags().StringVar(&f.modelPath, "model", "", "checkpoint that guides the solver (default: the embedded one)")
	return f
}

// apply sets the labeller of o, whose first recipe is the user's, and what goes with it.
func (f *labellerFlags) apply(o *dataset.Options) error {
	fixed, changed := o.Recipes[0].Scheduler == system.FixedPriority, f.cmd.Flags().Changed
	if fixed && !changed("labeller") {
		f.name = "solver"
	}
	if fixed && !changed("records") {
		o.Records = fixedPriorityRecords
	}
	switch {
	case f.name != "greedy" && f.name != "solver":
		return fmt.Errorf("unknown labeller %q: use greedy or solver", f.name)
	case f.name == "greedy" && f.modelPath != "":
		return errors.New("--model guides the solver: give --labeller solver with it")
	case f.name == "greedy":
		return nil
	}
	c, err := loadCheckpoint(f.modelPath)
	if err != nil {
		return err
	}
	o.Labeller = infer.Labeller(c.Model)
	if changed("suite") || fixed && changed("from") {
		return nil
	}
	suites := []string{"crowded", "tight"}
	if fixed {
		suites = []string{"fixed-tight", "fixed-cores"}
	}
	for _, suite := range suites {
		hard, err := generate.Suite(suite)
		if err != nil {
			return err
		}
		hard.Families, hard.Subset = o.Recipes[0].Families, o.Recipes[0].Subset
		o.Recipes = append(o.Recipes, hard)
	}
	return nil
}

// loadCheckpoint loads the checkpoint that --model names, or the embedded one.
func loadCheckpoint(path string) (*checkpoints.Checkpoint, error) {
	if path == "" {
		return checkpoints.Default()
	}
	return checkpoints.Load(path)
}

// modelInUse returns the period families of the model that opts run on s. If the user gave
// another, as c from path, a note says so.
func modelInUse(c *checkpoints.Checkpoint, path string, opts infer.Options, s *system.System) (families [][]int64, notes []string) {
	used, err := opts.ModelFor(s)
	if err != nil || used == nil || used == c.Model {
		return c.Metadata.PeriodFamilies, nil
	}
	embedded, use := checkpoints.Default, "only the method auto under fixed priorities"
	if used.FeatureVersion() == features.Moves {
		embedded, use = checkpoints.DefaultFixedPriority, "only the methods guided and gnn under fixed priorities"
	}
	if e, err := embedded(); err == nil {
		families = e.Metadata.PeriodFamilies
	}
	if path != "" {
		notes = append(notes, fmt.Sprintf("an embedded model was used in place of %s, whose feature version %d serves %s", path, c.Model.FeatureVersion(), use))
	}
	return families, notes
}
