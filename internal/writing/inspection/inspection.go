// Package inspection says what datasets and checkpoints hold, as text and as JSON.
package inspection

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/jldsynth/jldsynth/checkpoints"
	"github.com/jldsynth/jldsynth/dataset"
	"github.com/jldsynth/jldsynth/internal/networks/network"
	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/system"
)

// A sheet is a title with named lines below it.
type sheet struct {
	strings.Builder
	last string
}

// line adds a line, and leaves its name out if the line before has it too.
func (s *sheet) line(name, format string, args ...any) {
	shown := name
	if name == s.last {
		shown = ""
	}
	s.last = name
	fmt.Fprintf(s, "  %-16s %s\n", shown, fmt.Sprintf(format, args...))
}

// addFamilies adds a line for each of the first few period families.
func addFamilies[T ~int64](s *sheet, families [][]T) {
	const name, shown = "periods (ms)", 12
	for _, family := range families[:min(len(families), shown)] {
		periods := make([]system.Time, len(family))
		for i, p := range family {
			periods[i] = system.Time(p)
		}
		s.line(name, "%s", reading.FormatPeriods(periods))
	}
	if len(families) > shown {
		s.line(name, "and %d more, which jld inspect --json lists", len(families)-shown)
	}
}

// A Dataset describes a dataset file.
type Dataset struct {
	Path string `json:"path"`
	*dataset.Summary
	// Invalid is the number of records that failed verification, if it ran.
	Invalid *int `json:"invalid_records,omitempty"`
}

func (d Dataset) String() string {
	var s sheet
	fmt.Fprintf(&s, "%s: dataset, schema version %d\n", d.Path, d.Version)
	s.line("records", "%d", d.Records)
	if d.NoMetadata {
		s.line("records", "a copy without the metadata, so nothing shows that it is complete")
		s.line("systems", "%d", d.Systems)
	} else {
		s.line("systems", "%d kept, %d dropped (%.1f%%)", d.Systems, d.Dropped, percent(d.Dropped, d.Systems+d.Dropped))
	}
	if d.FixedPriority > 0 {
		s.line("systems", "%d with fixed priorities", d.FixedPriority)
	}
	for _, name := range slices.Sorted(maps.Keys(d.Labellers)) {
		s.line("labellers", "%-14s %5.1f%% (%d)", name, percent(d.Labellers[name], d.Records), d.Labellers[name])
	}
	s.line("chain length", "%d to %d, mean %.1f", d.ChainLength.Min, d.ChainLength.Max, d.ChainLength.Mean)
	s.line("JLDs a chain", "%d to %d, mean %.1f", d.JLDs.Min, d.JLDs.Max, d.JLDs.Mean)
	addFamilies(&s, d.Families)
	s.line("hash", "%s", d.Hash)
	if d.Invalid != nil {
		s.line("verified", "%d of %d records are valid", d.Records-*d.Invalid, d.Records)
	}
	return s.String()
}

func percent(part, whole int) float64 { return 100 * float64(part) / float64(max(whole, 1)) }

// A Checkpoint describes a checkpoint file.
type Checkpoint struct {
	Path           string `json:"path"`
	FeatureVersion int    `json:"feature_version"`
	Parameters     int    `json:"parameters"`
	InferenceOnly  bool   `json:"inference_only"`
	checkpoints.Metadata
}

// NewCheckpoint describes c, which was loaded from path.
func NewCheckpoint(path string, c *checkpoints.Checkpoint) Checkpoint {
	d := Checkpoint{Path: path, FeatureVersion: c.Model.FeatureVersion(), InferenceOnly: c.InferenceOnly, Metadata: c.Metadata}
	for _, t := range (*network.Net)(c.Model).Params().Tensors {
		if !c.InferenceOnly || !strings.HasPrefix(t.Name, network.AgePrefix) {
			d.Parameters += len(t.Data)
		}
	}
	return d
}

func (c Checkpoint) String() string {
	var s sheet
	fmt.Fprintf(&s, "%s: checkpoint, feature version %d, checksum matches\n", c.Path, c.FeatureVersion)
	s.line("parameters", "%d", c.Parameters)
	if c.InferenceOnly {
		s.line("parameters", "for inference only, without the age head")
	}
	if c.Dataset.Records == 0 {
		s.line("training", "not recorded")
		addFamilies(&s, c.PeriodFamilies)
		return s.String()
	}
	s.line("training", "%d epochs, %d position epochs, learning rate %g, seed %d",
		c.Settings.Epochs, c.Settings.PositionEpochs, c.Settings.LearningRate, c.Settings.Seed)
	if c.Settings.Init != "" {
		s.line("training", "fine-tuned from the weights %s", c.Settings.Init)
	}
	s.line("dataset", "%d records, hash %s", c.Dataset.Records, c.Dataset.Hash)
	addFamilies(&s, c.PeriodFamilies)
	level := func(name string, m checkpoints.LevelMetrics) {
		s.line(name, "held-out loss %.4f and accuracy %.1f%%, at epoch %d", m.Loss, 100*m.Accuracy, m.Epoch)
	}
	level("edge network", c.Metrics.Edges)
	level("position network", c.Metrics.Positions)
	return s.String()
}
