package main

import "testing"

// A change to the verifier must not leave `make faults` with nothing to plant.
func TestEveryFaultStillApplies(t *testing.T) {
	for _, f := range faults {
		if _, err := f.plant("../../../verify"); err != nil {
			t.Error(err)
		}
	}
}
