package main

import (
	"errors"
	"strconv"
	"strings"

	"github.com/jldsynth/jldsynth/system"
)

// A timeValue is a flag that takes a positive time with its unit, such as 100us.
type timeValue system.Time

func (t *timeValue) Type() string   { return "time" }
func (t *timeValue) String() string { return system.Time(*t).String() }

func (t *timeValue) Set(text string) error {
	parsed, err := system.ParseTime(text, "")
	if err == nil && parsed <= 0 {
		return errors.New("give a positive time, such as 100us")
	}
	*t = timeValue(parsed)
	return err
}

// A percentValue is a flag that takes a percentage and holds it as a share: both
// 10% and 10 are 0.1.
type percentValue float64

func (p *percentValue) Type() string { return "percent" }
func (p *percentValue) String() string {
	return strconv.FormatFloat(100*float64(*p), 'g', -1, 64)
}

func (p *percentValue) Set(text string) error {
	number, marked := strings.CutSuffix(strings.TrimSpace(text), "%")
	percent, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	switch {
	case err != nil:
		return errors.New("give a percentage, such as 10%")
	case !marked && percent > 0 && percent < 1:
		// Whoever means a tenth by 0.1 would get a hundredth of the room asked for.
		return errors.New("that could be a share or a percentage: write it with its sign, such as 10% or 0.1%")
	}
	*p = percentValue(percent / 100)
	return nil
}
