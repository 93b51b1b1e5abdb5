package generate

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/internal/reading/rawjson"
	"github.com/jldsynth/jldsynth/internal/reading/textfile"
	"github.com/jldsynth/jldsynth/internal/reading/yamljson"
	"github.com/jldsynth/jldsynth/system"
)

var configSize = textfile.Limit{Bytes: 256 << 10, Of: "a recipe file"}

// Configure returns r with the settings of a recipe file, in YAML or JSON, which
// docs/reference/recipes.md describes. Errors start with name and the line. The result may
// still fail [Recipe.Validate].
func (r Recipe) Configure(name string, file io.Reader) (Recipe, error) {
	if file == nil {
		return r, errors.New("no recipe file given")
	}
	settings, err := readSettings(name, file)
	if err != nil {
		return r, err
	}
	setters := r.setters()
	names, seen := inputerr.NewNames("setting", slices.Sorted(maps.Keys(setters))...), map[string]bool{}
	var errs []error
	for key, value := range settings.Members() {
		_, err := names.Find(key)
		if set := setters[key]; seen[key] {
			err = fmt.Errorf("%s is set twice", key)
		} else if set != nil {
			if err = set(value); err != nil {
				err = fmt.Errorf("%s: %w", key, err)
			}
		}
		if seen[key] = true; err != nil {
			errs = append(errs, inputerr.Place{File: name, Line: value.Line()}.Wrap(err))
		}
	}
	return r, errors.Join(errs...)
}

// readSettings returns the one mapping that a recipe file holds.
func readSettings(name string, file io.Reader) (settings rawjson.Value, err error) {
	place := inputerr.Place{File: name}
	text, err := textfile.ReadAll(textfile.NewReader(file), configSize)
	if err != nil {
		return settings, place.Wrap(err)
	}
	text, _ = textfile.Repair(text) // Only comments can hold more than ASCII and "µs".
	if text, err = yamljson.Convert(name, textfile.UnixLines(text)); err != nil {
		return settings, err
	}
	for list, err := range rawjson.Values(text, inputerr.Place{File: name, Line: 1}) {
		if err != nil {
			return settings, err
		}
		if documents := slices.Collect(list.Items()); len(documents) == 1 && documents[0].Kind() == rawjson.Object {
			return documents[0], nil
		}
	}
	return settings, place.Wrap(errors.New(`a recipe file holds one set of settings, such as "tasks: [8, 50]"`))
}

// setters returns, for each setting of a recipe file, what stores it in r.
func (r *Recipe) setters() map[string]func(rawjson.Value) error {
	setters := map[string]func(rawjson.Value) error{
		"periods":           into(&r.Families, readFamilies),
		"sporadic_periods":  into(&r.SporadicPeriods, readPeriods),
		"subset":            into(&r.Subset, readNumber),
		"loads":             into(&r.Loads, readLoads),
		"tasks":             into(&r.Tasks, readRange),
		"cores":             into(&r.Cores, readRange),
		"chains":            into(&r.Chains, readRange),
		"chain_length":      into(&r.ChainLength, readRange),
		"tasks_per_chain":   into(&r.TasksPerChain, readNumber),
		"budget":            into(&r.Budget, readRange),
		"budget_rule":       into(&r.BudgetRule, readRule),
		"scheduler":         into(&r.Scheduler, readScheduler),
		"hyperperiod_ratio": into(&r.HyperperiodRatio, readNumber),
		"scale":             into(&r.Scale, readRange),
	}
	for _, share := range r.shares() {
		setters[share.name] = into(share.value, readNumber)
	}
	return setters
}

func into[T any](field *T, read func(rawjson.Value) (T, error)) func(rawjson.Value) error {
	return func(v rawjson.Value) (err error) {
		*field, err = read(v)
		return err
	}
}

// items returns the items of a list, or any other value on its own.
func items(v rawjson.Value) []rawjson.Value {
	if v.Kind() == rawjson.List {
		return slices.Collect(v.Items())
	}
	return []rawjson.Value{v}
}

func readNumber[T int | float64](v rawjson.Value) (T, error) {
	if v.Text() == "" {
		return 0, fmt.Errorf("found %s where a number belongs", v.Kind())
	}
	f, err := strconv.ParseFloat(strings.TrimSpace(v.Text()), 64)
	if err != nil || math.IsNaN(f) {
		return 0, fmt.Errorf("%.40q is not a number; write a fraction as 0.5, and a range as [8, 50]", v.Text())
	}
	if float64(T(f)) != f {
		return 0, fmt.Errorf("%.40q is not a whole number", v.Text())
	}
	return T(f), nil
}

// readRange reads [min, max], or one number for both.
func readRange[T int | float64](v rawjson.Value) (r Range[T], err error) {
	ends := items(v)
	if len(ends) != 1 && len(ends) != 2 {
		return r, fmt.Errorf("found %d numbers: give one, or a range as [lowest, highest]", len(ends))
	}
	if r.Min, err = readNumber[T](ends[0]); err == nil {
		r.Max, err = readNumber[T](ends[len(ends)-1])
	}
	return r, err
}

// readLoads reads a list of choices, each a number or a range.
func readLoads(v rawjson.Value) ([]Range[float64], error) {
	return readEach(items(v), readRange[float64])
}

// readFamilies reads a list of families, or one family.
func readFamilies(v rawjson.Value) ([][]system.Time, error) {
	families := items(v)
	isFamily := func(v rawjson.Value) bool { return v.Kind() == rawjson.List || strings.Contains(v.Text(), ",") }
	if !slices.ContainsFunc(families, isFamily) {
		families = []rawjson.Value{v}
	}
	return readEach(families, readPeriods)
}

func readPeriods(v rawjson.Value) ([]system.Time, error) {
	var texts []string
	for _, period := range items(v) {
		texts = append(texts, period.Text())
	}
	return reading.ParsePeriods(strings.Join(texts, ","))
}

func readEach[T any](values []rawjson.Value, read func(rawjson.Value) (T, error)) (all []T, err error) {
	all = make([]T, len(values))
	for i := 0; i < len(values) && err == nil; i++ {
		all[i], err = read(values[i])
	}
	return all, err
}

func readRule(v rawjson.Value) (BudgetRule, error) {
	return BudgetRule(strings.ToLower(strings.TrimSpace(v.Text()))), nil
}

func readScheduler(v rawjson.Value) (system.Scheduler, error) {
	return system.ParseScheduler(strings.ToLower(strings.TrimSpace(v.Text())))
}
