package amalthea_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/jldsynth/jldsynth/internal/reading/amalthea"
	"github.com/jldsynth/jldsynth/internal/reading/readingtest"
	"github.com/jldsynth/jldsynth/load"
)

// Each case is what a user does who follows the hints: with the options of a step,
// the error or else the system shows its text.
func TestHintsLeadOn(t *testing.T) {
	type (
		o    = load.Options
		list = []string
	)
	const fixed = "fixed-priority"
	models := amalthea.HintModels()
	for name, steps := range map[string][]struct {
		opts o
		want string
	}{
		"waiting": {
			{o{}, "error: --wcet 'a=TIME' (the ticks that it has take 8 ms)"},
			{o{WCETs: list{"*=1ms"}}, "error: 8 ms"},
			{o{WCETs: list{"a=1ms"}}, "8 ms"},
			{o{WCETs: list{"*=9ms"}}, "{a 10 ms 9 ms"},
		},
		"suspended": {
			{o{Scheduler: fixed, WCETs: list{"a=2ms"}}, "{a 10 ms 2 ms 0 0 cpu true"},
			{o{WCETs: list{"a=2ms"}, Chains: list{"nobody,b"}}, "error: nobody"},
		},
		"triggered": {
			{o{}, "error: --period 'a=TIME' --sporadic 'a=yes'"},
			{o{Periods: list{"*=21ms"}}, "error: 20 ms"},
			{o{Periods: list{"a=15ms"}, Sporadic: list{"a=yes"}}, "sporadic"},
			{o{Periods: list{"*=15ms"}, Sporadic: list{"*=yes"}}, "sporadic} {b 10 ms 1 us 0 0 cpu false}"},
		},
		"jitter": {
			{o{}, "error: --jitter 'a=TIME'"},
			{o{Jitters: list{"*=1ms"}}, "error: 2 ms"},
			{o{Jitters: list{"a=3ms"}}, "jitter 3 ms"},
		},
		"feeder": {
			{o{}, "error: --max-period 'a=TIME'"},
			{o{MaxPeriods: list{"a=7ms"}}, "{c [0 1] 90 ms"},
		},
		"no budget": {
			{o{Periods: list{"a=5ms"}}, `"c", which has no budget, is not analysed`},
			{o{MaxPeriods: list{"a=7ms"}}, "{c [0 1] 0"},
		},
		"calls":        {{o{WCETs: list{"*=3ms"}}, "error: at least 8 ms"}},
		"same period":  {{o{}, "{a 10 ms 1 ms"}},
		"other period": {{o{}, "error: --period 'a=TIME'"}},
		"burst": {
			{o{Periods: list{"*=10ms"}}, "error: at most 2 ms"},
			{o{Periods: list{"a=2ms"}}, "error: --sporadic 'a=yes' --max-period 'a=TIME'"},
			{o{Periods: list{"a=2ms"}, Sporadic: list{"a=yes"}, MaxPeriods: list{"a=50ms"}}, "proves a max_period of at least 100 ms"},
			{o{Periods: list{"a=2ms"}, Exclude: list{"c"}}, "{a 2 ms 1 ms 0 0 cpu false}"},
		},
		"no least": {
			{o{}, "error: --period 'a=TIME', or"},
			{o{Periods: list{"a=5ms"}}, "sporadic max_period 50 ms"},
		},
		"parameter": {
			{o{Scheduler: "edf"}, "error: (4ms) is not read, but may change its deadline: say which holds with --deadline 'a=TIME'"},
			{o{Deadlines: list{"a=4ms"}}, "{a 10 ms 1 ms 4 ms"},
		},
		"chain property": {{o{}, `not checked: the custom property "maxLatency"`}},
		"network": {
			{o{Cores: list{"b=turbo"}}, "{c [0 1] 90 ms"},
			{o{Cores: list{"b=far"}}, "error: between ECUs, whose delay is not modelled: leave the chain out with --exclude 'c'"},
			{o{Cores: list{"b=far"}, Exclude: list{"c"}, Chains: list{"c:a,b=80ms"}}, `not checked: the delay between the ECUs of "c"`},
		},
		"rare": {
			{o{}, "{c [0 1] 90 ms reduced-reaction}"},
			{o{Kinds: list{"c=reaction"}}, "{c [0 0 0 1] 90 ms reaction}"},
		},
		"skipped": {
			{o{}, "{c [0 0] 2 ms"},
			{o{Budgets: list{"c=50ms"}}, "error: in any number of jobs"},
		},
		"runnables": {
			{o{}, "{c [0] 90 ms"},
			{o{Communication: list{"let"}}, "{c [0 0] 90 ms"},
		},
		"spread": {
			{o{Scheduler: fixed}, "{a 10 ms 3 ms 0 0 cpu false"},
			{o{Scheduler: fixed, Cores: list{"c=turbo"}, WCETs: list{"a=4ms", "c=4ms"}}, "{a 10 ms 4 ms 0 0 cpu true"},
			{o{Cores: list{"c=turbo"}, WCETs: list{"a=4ms", "c=4ms"}}, "{a 10 ms 4 ms 0 0 cpu true"},
		},
		"slices": {
			{o{}, `in place of the model's schedulers: "PriorityBasedRoundRobin"`},
			{o{Scheduler: fixed}, "error: takes turns"},
		},
		"branch": {
			{o{}, "error: --exclude 'c'; to check it all the same, add --chain 'c:TASK,...=90ms:reduced-reaction:release'"},
			{o{Exclude: list{"c"}}, "not checked: "},
			{o{Exclude: list{"c"}, Chains: list{"c:a,a,a,b=90ms:reduced-reaction:release"}}, "{c [0 0 0 1] 90 ms reduced-reaction"},
		},
		"semaphore": {
			{o{}, "error: only --scheduler fixed-priority analyses"},
			{o{Scheduler: fixed}, "priority 2 blocking 3 ms"},
			{o{Scheduler: fixed, WCETs: list{"a=5ms"}}, "priority 2 blocking 5 ms"},
			{o{Scheduler: fixed, TaskPriorities: list{"a=3"}}, "priority 3 blocking 3 ms"},
			{o{Scheduler: fixed, Cores: list{"a=turbo"}}, "error: on another core"},
			{o{Scheduler: fixed, Cores: list{"a=turbo", "b=turbo"}}, "blocking 10 us"},
		},
		"unranked": {
			{o{}, "error: pass --scheduler fixed-priority"},
			{o{Scheduler: fixed}, "error: --priorities rate-monotonic"},
			{o{Scheduler: fixed, Priorities: "rate-monotonic"}, "non-preemptive"},
		},
		"nested": {
			{o{Scheduler: fixed}, "error: --priority 'a=4'"},
			{o{Scheduler: fixed, TaskPriorities: list{"a=4"}}, "priority 4"},
		},
		"server": {
			{o{}, "error: --scheduler edf"},
			{o{Scheduler: "edf"}, `in place of the model's schedulers: "SporadicServer"`},
		},
		"delay": {
			{o{}, "error: --deadline 'a=3ms'"},
			{o{Deadlines: list{"a=3ms"}}, "{a 10 ms 1 ms 3 ms"},
			{o{Deadlines: list{"a=4ms"}}, `not checked: ProcessRequirement "r"`},
		},
		"property": {
			{o{}, "error: --communication 'a=let'"},
			{o{Communication: list{"a=let"}}, "cpu true"},
		},
		"long LET": {{o{}, "error: a shorter one would understate the latency"}},
	} {
		for i, step := range steps {
			step.opts.Stdin = bytes.NewReader(models[name])
			s, err := load.System("-", step.opts)
			got := fmt.Sprint(err)
			if err == nil {
				got = fmt.Sprint(readingtest.Brief(s), s.Assumptions)
			}
			if want, refused := strings.CutPrefix(step.want, "error: "); refused != (err != nil) || !strings.Contains(got, want) {
				t.Errorf("%s, step %d: %q is not in %s", name, i+1, step.want, got)
			}
		}
	}
}

// These files are as each version of the writer left them.
func TestWrittenModelsKeepTheirMeaning(t *testing.T) {
	for file, wants := range map[string][]string{
		"written-1": {"edf ", "{c [0] 30 ms reaction}"},
		"written-2": {"fixed-priority ", "jitter 1 ms", "blocking 2 ms", "non-preemptive", "sporadic", "reduced-reaction", "[{1 1 4 ms 0 20 ms}]"},
	} {
		s, err := load.System("testdata/"+file+".amxmi", load.Options{})
		if err != nil {
			t.Fatal(err)
		}
		for _, want := range wants {
			if got := fmt.Sprintln(s.Scheduler, readingtest.Brief(s), s.Windows); !strings.Contains(got, want) {
				t.Errorf("%s: %q is not in %s", file, want, got)
			}
		}
	}
}
