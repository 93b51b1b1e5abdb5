package main

import (
	"github.com/spf13/cobra"

	"github.com/jldsynth/jldsynth/internal/writing/verdict"
	"github.com/jldsynth/jldsynth/system"
)

func newCheckCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check FILE...",
		Short: "Verify a system under the JLDs and windows that it has",
		Long: `Check verifies that a system's JLDs are enforceable, that its scheduler meets
every deadline on every core, and that every chain is within its budget. It shows
the worst path of a chain that is over its budget, and the interval in which a
core is overloaded. A valid system comes with its headroom: the factor by which
all WCETs may grow.

Of a long list it shows the misses and the least margins; --all shows the rest.

The exit status is 0 when every system is valid, 1 when one is not, and 2 for
bad input.`,
		Example: `  jld check system.json
  jld check system.json --scheduler fixed-priority --priorities rate-monotonic
  jld synth system.json --json | jld check -`,
		Args: cobra.MinimumNArgs(1),
	}
	answers := addAnswers(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return answers.run(args, func(s *system.System) (*verdict.Outcome, error) {
			return verdict.Check(cmd.Context(), s)
		})
	}
	return cmd
}
