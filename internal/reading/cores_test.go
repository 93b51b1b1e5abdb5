package reading

import "testing"

func TestSpellingsOfCores(t *testing.T) {
	like := func(a, b string) bool {
		var c Cores
		c.Add(a)
		return len(c.Like(b)) == 1
	}
	groups := [][]string{
		{"Core 0", "Core0", "core_0", "CORE-00", " core\u00a0#0 ", "Core 0.0", "Ｃｏｒｅ０"},
		{"1", "01", "1.0", "1,00", "+1", "0x1", "1E+00", "Core 1"},
		{"10", "010", "0x0A", "1e1", "10.0"},
		{"cpu1.core11", "CPU 1 / Core 11"}, {"cpu11.core1"}, {"1.11"}, {"11.1"}, {"1.10"}, {"1.1", "1_1"},
		{"Cœur é", "cœur-E"}, {"cpu1"}, {"core"}, {"A"}, {"B"}, {"", " "}, {"核一"}, {"核二"}, {"core ١"}, {"core ٢"},
	}
	for i, group := range groups {
		for j, other := range groups {
			for _, a := range group {
				for _, b := range other {
					if like(a, b) != (i == j) {
						t.Errorf("%q and %q: got %t", a, b, like(a, b))
					}
				}
			}
		}
	}
	if !like("1.0", "1_0") {
		t.Error("1.0 is core 0 of processor 1 too")
	}
}
