package fixedsearch

import "math/rand/v2"

// A Ranker chooses among moves. One goroutine calls it, and it must not change the step.
type Ranker interface {
	// Choose returns an index into step.Moves, which is not empty.
	Choose(step *Step, rng *rand.Rand) int
}

// ByGap is the ranking that needs no network. It draws a move by its [Odds].
type ByGap struct{ odds []float64 }

var kindOdds = [Kinds]float64{Hold: 1, Pull: 0.7, Clear: 1.5, Start: 1, End: 1, Reset: 0.1, Shake: 0.1}

// Odds returns how likely ByGap is to choose a move, but for a common factor. A move is
// the likelier the less time it has to gain, if it has the room for that, and the less
// often the chains name its task.
func Odds(step *Step, m *Move) float64 {
	if m.Kind >= Reset {
		return kindOdds[m.Kind]
	}
	t, c := step.Table, &step.Table.Chains[step.Chain]
	scale := 2 * float64(c.Budget) / float64(len(c.Tasks))
	near := scale / (scale + float64(m.Gap))
	odds := kindOdds[m.Kind] * near * near / float64(1+t.Uses(int(t.TaskOf[m.Job.Slot])))
	if m.Gap > m.Room {
		return odds / 10
	}
	return odds
}

// Choose implements [Ranker].
func (r *ByGap) Choose(step *Step, rng *rand.Rand) int {
	sum := 0.0
	r.odds = r.odds[:0]
	for i := range step.Moves {
		sum += Odds(step, &step.Moves[i])
		r.odds = append(r.odds, sum)
	}
	drawn, i := sum*rng.Float64(), 0
	for i < len(r.odds)-1 && r.odds[i] <= drawn {
		i++
	}
	return i
}
