package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/jldsynth/jldsynth/generate"
	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/system"
)

// recipeFlags holds the flags that choose a distribution of systems.
type recipeFlags struct {
	in            *input
	suite, config string
	from, periods []string
	scale         int
}

func addRecipe(cmd *cobra.Command) *recipeFlags {
	f := &recipeFlags{in: &input{cmd: cmd}}
	cmd.Flags().StringVar(&f.suite, "suite", "similar", "recipe to start from: "+strings.Join(generate.Suites(), ", "))
	cmd.Flags().StringArrayVar(&f.from, "from", nil, "take the periods and ranges from the systems in this `file`; may be repeated")
	cmd.Flags().StringVar(&f.config, "config", "", "YAML or JSON `file` that sets any part of the recipe")
	cmd.Flags().StringArrayVar(&f.periods, "periods", nil, "period family in milliseconds, a `list` such as 1,2,5,10; may be repeated")
	cmd.Flags().StringVar(&f.in.opts.Scheduler, "scheduler", "", "`SCHEDULER` of the systems: edf, or fixed-priority, for which the default suite is fixed")
	cmd.Flags().StringVar(&f.in.opts.Priorities, "priorities", "", "assign the priorities of the systems of --from by this `RULE`: rate-monotonic or deadline-monotonic")
	cmd.Flags().IntVar(&f.scale, "scale", 0, "draw the suite adas only at scale `N`, from 1 to 10 (default: 1 to 5 in turn)")
	return f
}

// recipe applies --from, --config, --periods, --scheduler and --scale to the suite, in that order. It
// refuses when the command's output, out, is one of the files that it reads.
func (f *recipeFlags) recipe(out string) (r generate.Recipe, err error) {
	if isOneOf(out, append([]string{f.config}, f.from...)) {
		return r, fmt.Errorf("--out would replace the input %s: give another name", out)
	}
	if f.in.opts.Scheduler == system.FixedPriority.String() && !f.in.cmd.Flags().Changed("suite") {
		f.suite = "fixed"
	}
	if r, err = generate.Suite(f.suite); err != nil {
		return r, err
	}
	if len(f.from) > 0 || f.config != "" || len(f.periods) > 0 {
		r.Name = "custom"
	}
	for _, apply := range []func(generate.Recipe) (generate.Recipe, error){f.applyFrom, f.applyConfig, f.applyPeriods, f.applyScheduler, f.applyScale} {
		if r, err = apply(r); err != nil {
			return r, err
		}
	}
	if err = r.Validate(); err != nil {
		if files := strings.TrimSpace(strings.Join(f.from, " ") + " " + f.config); files != "" {
			err = fmt.Errorf("the recipe from %s: %w", files, err)
		}
	}
	return r, err
}

func (f *recipeFlags) applyFrom(r generate.Recipe) (generate.Recipe, error) {
	if len(f.from) == 0 && f.in.opts.Priorities != "" {
		return r, errors.New("--priorities is for the systems of --from: drawn systems have deadline-monotonic priorities")
	} else if len(f.from) == 0 {
		return r, nil
	}
	systems, err := f.in.all(f.from)
	if err != nil {
		return r, err
	}
	return r.Like(systems)
}

func (f *recipeFlags) applyConfig(r generate.Recipe) (generate.Recipe, error) {
	if f.config == "" {
		return r, nil
	}
	file, err := os.Open(f.config)
	if err != nil {
		return r, err
	}
	defer file.Close()
	return r.Configure(f.config, file)
}

func (f *recipeFlags) applyPeriods(r generate.Recipe) (generate.Recipe, error) {
	if len(f.periods) > 0 {
		r.Families, r.Subset, r.HyperperiodRatio = nil, 0, 0
	}
	for _, list := range f.periods {
		family, err := reading.ParsePeriods(list)
		if err != nil {
			return r, fmt.Errorf("--periods %q: %w", list, err)
		}
		r.Families = append(r.Families, family)
	}
	return r, nil
}

func (f *recipeFlags) applyScheduler(r generate.Recipe) (_ generate.Recipe, err error) {
	if name := f.in.opts.Scheduler; name != "" {
		if r.Scheduler, err = system.ParseScheduler(name); err != nil {
			return r, fmt.Errorf("--scheduler: %w", err)
		}
	}
	return r, nil
}

func (f *recipeFlags) applyScale(r generate.Recipe) (generate.Recipe, error) {
	switch {
	case !f.in.cmd.Flags().Changed("scale"):
	case r.Scale.Max == 0:
		return r, errors.New("--scale is for ADAS controllers: give --suite adas with it, and no --from")
	case f.scale < 1:
		return r, fmt.Errorf("--scale is %d: give a positive number", f.scale)
	default:
		r.Scale = generate.Range[int]{Min: f.scale, Max: f.scale}
	}
	return r, nil
}
