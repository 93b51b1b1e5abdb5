package timetext

import (
	"math/big"
	"testing"
)

func TestRound(t *testing.T) {
	for _, c := range []struct {
		text, field string
		want        int64
	}{
		{"0.30000000000000004", "wcet", 300_001}, {"1e-40", "jitter", 1}, {"0.0999ns", "offset", 0},
		{"9.999999999999998", "deadline", 9_999_999}, {"9.999999999999998", "period", 10_000_000},
		{"16.6666666666667", "period", 16_666_666}, {"16.6666666666667", "max_period", 16_666_667}, {"1500ps", "budget", 1},
	} {
		if got, rounded, err := Round(c.text, "ms", c.field); got != c.want || !rounded || err != nil {
			t.Errorf("the %s %s: got %d, %t, %v", c.field, c.text, got, rounded, err)
		}
	}
	for _, text := range []string{"-0.1", "9223372036854775807.5"} {
		if got, _, err := Round(text, "ns", "wcet"); err == nil {
			t.Errorf("%s became %d", text, got)
		}
	}
}

// FuzzRound compares with exact fractions.
func FuzzRound(f *testing.F) {
	for _, seed := range []string{"0.30000000000000004", "12e-9", ".5", "7.", "00.0000001000"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		down, rounded, err := Round(text, "ms", "deadline")
		up, _, upErr := Round(text, "ms", "wcet")
		if m := timeSyntax.FindStringSubmatch(text); err != nil || upErr != nil || m == nil || m[5] != "" || len(m[4]) > 3 {
			return
		}
		exact, ok := new(big.Rat).SetString(text)
		if !ok {
			return
		}
		exact.Mul(exact, big.NewRat(1e6, 1))
		if exact.Cmp(big.NewRat(down, 1)) < 0 || exact.Cmp(big.NewRat(up, 1)) > 0 || up-down > 1 || rounded == exact.IsInt() {
			t.Errorf("%s ms: got %d and %d", text, down, up)
		}
	})
}
