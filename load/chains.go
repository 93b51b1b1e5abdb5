package load

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/system"
)

func chainNames(d *reading.Draft) *inputerr.Names {
	return inputerr.NamesOf("chain", d.Chains, func(c system.Chain) string { return c.Name })
}

// addChain adds the chain "[NAME:]TASK,...[=BUDGET[:KIND][:START]]".
func addChain(d *reading.Draft, names *inputerr.Names, text string) error {
	var c system.Chain
	var errs []error
	if at := strings.LastIndex(text, "="); at >= 0 {
		errs = append(errs, parseBudget(&c, text[at+1:], d.BareUnit))
		text = text[:at]
	}
	members := strings.Split(text, ",")
	if _, isTask := names.Index(members[0]); !isTask {
		if name, first, ok := strings.Cut(members[0], ":"); ok {
			c.Name, members[0] = strings.TrimSpace(name), first
		}
	}
	for n, taken := 1, chainNames(d); c.Name == ""; n++ {
		if _, ok := taken.Index(fmt.Sprint("c", n)); !ok {
			c.Name = fmt.Sprint("c", n)
		}
	}
	for _, member := range members {
		task, err := names.Find(strings.TrimSpace(member))
		c.Tasks, errs = append(c.Tasks, task), append(errs, err)
	}
	if err := errors.Join(errs...); err != nil {
		return errors.New(strings.ReplaceAll(err.Error(), "\n", "; "))
	}
	d.Chains, d.AddedChains = append(d.Chains, c), d.AddedChains+1
	d.Assume("--chain adds %.100q, with %s", c.Name, describeBudget(c))
	return nil
}

func starts() *inputerr.Names { return inputerr.NewNames("start", "read", "release") }

// setReading sets a chain's kind or its start, whichever word names.
func setReading(c *system.Chain, word string) error {
	i, err := inputerr.NewNames("kind", system.Age.String(), system.Reaction.String(), system.ReducedReaction.String(), "read", "release").Find(word)
	if start, ok := starts().Index(word); ok {
		c.FromRelease = start == 1
	} else if err == nil {
		c.Kind = system.Kind(i)
	}
	return err
}

// parseBudget sets a chain's budget from "TIME[:KIND][:START]", and its kind and
// start if they are given.
func parseBudget(c *system.Chain, text string, unit system.Unit) (err error) {
	words := strings.Split(text, ":")
	for _, word := range words[1:] {
		if err := setReading(c, word); err != nil {
			return err
		}
	}
	text = words[0]
	if strings.TrimSpace(text) == "none" {
		c.Budget = 0
		return nil
	}
	if c.Budget, err = system.ParseTime(text, unit); err == nil && c.Budget <= 0 {
		err = errors.New("give a positive budget, or none")
	}
	return err
}

func describeBudget(c system.Chain) string {
	if c.Budget == 0 {
		return "no budget"
	}
	return fmt.Sprintf("a budget of %v on its %s", c.Budget, describeReading(c))
}

func describeReading(c system.Chain) string {
	if c.FromRelease {
		return c.Kind.String() + " from the release"
	}
	return c.Kind.String()
}

func parseWeight(text string) (float64, error) {
	weight, err := strconv.ParseFloat(text, 64)
	if err != nil || !(weight >= 0) {
		return 0, errors.New("give a number from 0 up")
	}
	return weight, nil
}

// setChains applies --budget, --weight, --kind or --from.
func (c change) setChains(d *reading.Draft) error {
	if c.name == "*" && forAll(c.flag) {
		return c.setReadings(d, d.Chains)
	}
	i, err := chainNames(d).Find(c.name)
	if err != nil {
		return err
	} else if forAll(c.flag) {
		return c.setReadings(d, d.Chains[i:i+1])
	}
	chain, before := &d.Chains[i], d.Chains[i]
	d.Settle(func(k inputerr.Key) bool { return k == inputerr.Chain(i, chain.Name).Field(c.flag) })
	if c.flag == "weight" {
		weight, err := parseWeight(c.value)
		chain.Weight = &weight
		d.Assume("--weight gives %.100q a weight of %v, in place of %v", chain.Name, weight, before.Importance())
		return err
	}
	if err := parseBudget(chain, c.value, d.BareUnit); err != nil {
		return err
	}
	if before.Budget > 0 && chain.Budget == 0 {
		d.LeaveUnchecked("the budget of %v of chain %.100q, which --budget removes", before.Budget, chain.Name)
		return nil
	}
	replaced := ""
	if before.Budget != 0 && (chain.Budget > before.Budget || describeReading(*chain) != describeReading(before)) {
		replaced = ", in place of " + describeBudget(before)
	}
	d.Assume("--budget gives %.100q %s%s", chain.Name, describeBudget(*chain), replaced)
	return nil
}

// setReadings applies --kind or --from, and lists what each chain had before.
func (c change) setReadings(d *reading.Draft, chains []system.Chain) error {
	changed := map[string][]string{}
	for i := range chains {
		chain, before := &chains[i], describeReading(chains[i])
		if err := setReading(chain, c.value); err != nil {
			return err
		}
		if after := describeReading(*chain); after != before {
			what := after + ", in place of the " + before
			changed[what] = append(changed[what], chain.Name)
		}
	}
	d.Settle(func(k inputerr.Key) bool { return k.Field == c.flag && (c.name == "*" || k.Name == chains[0].Name) })
	for _, what := range slices.Sorted(maps.Keys(changed)) {
		d.Assume("--%s takes the %s, for %s", c.flag, what, inputerr.Quote(changed[what]))
	}
	return nil
}
