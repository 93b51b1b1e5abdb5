package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/jldsynth/jldsynth/generate"
	"github.com/jldsynth/jldsynth/internal/reading"
)

// recipeFlags holds the flags that choose a distribution of systems.
type recipeFlags struct {
	in            *input
	suite, config string
	from, periods []string
}

func addRecipe(cmd *cobra.Command) *recipeFlags {
	f := &recipeFlags{in: &input{cmd: cmd}}
	cmd.Flags().StringVar(&f.suite, "suite", "similar", "recipe to start from: "+strings.Join(generate.Suites(), ", "))
	cmd.Flags().StringArrayVar(&f.from, "from", nil, "take the periods and ranges from the systems in this `file`; may be repeated")
	cmd.Flags().StringVar(&f.config, "config", "", "YAML or JSON `file` that sets any part of the recipe")
	cmd.Flags().StringArrayVar(&f.periods, "periods", nil, "period family in milliseconds, a `list` such as 1,2,5,10; may be repeated")
	return f
}

// recipe applies --from, --config and --periods to the suite, in that order. It
// refuses when the command's output, out, is one of the files that it reads.
func (f *recipeFlags) recipe(out string) (r generate.Recipe, err error) {
	if isOneOf(out, append([]string{f.config}, f.from...)) {
		return r, fmt.Errorf("--out would replace the input %s: give another name", out)
	}
	if r, err = generate.Suite(f.suite); err != nil {
		return r, err
	}
	if len(f.from) > 0 || f.config != "" || len(f.periods) > 0 {
		r.Name = "custom"
	}
	for _, apply := range []func(generate.Recipe) (generate.Recipe, error){f.applyFrom, f.applyConfig, f.applyPeriods} {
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
	if len(f.from) == 0 {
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
		r.Families, r.Subset = nil, 0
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
