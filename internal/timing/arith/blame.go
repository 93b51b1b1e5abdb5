package arith

import (
	"cmp"
	"maps"
	"math"
	"slices"
)

// A Culprit is a period that does not fit with the others.
type Culprit[T ~int64] struct {
	Period T
	// Nearby holds periods that would fit, nearest first. It may be empty.
	Nearby []T
}

// A set is a hyperperiod and the jobs in it. Both saturate.
type set[T ~int64] struct{ hyperperiod, jobs T }

// with returns s with n more tasks of period p.
func (s set[T]) with(p, n T) set[T] {
	h := LCM(s.hyperperiod, p)
	return set[T]{h, SaturatingAdd(product(s.jobs, h/s.hyperperiod), product(n, h/p))}
}

func (s set[T]) fits(jobs T) bool { return s.hyperperiod <= MaxHyperperiod && s.jobs <= jobs }

func product[T ~int64](a, b T) T {
	if b != 0 && a > math.MaxInt64/b {
		return math.MaxInt64
	}
	return a * b
}

// AwkwardPeriods returns the periods without which a hyperperiod is within its limit
// and holds at most maxJobs jobs. periods has a positive entry for each task.
func AwkwardPeriods[T ~int64](periods []T, maxJobs T) map[T]bool {
	culprits, _, _ := admit(periods, maxJobs)
	awkward := make(map[T]bool, len(culprits))
	for _, c := range culprits {
		awkward[c.Period] = true
	}
	return awkward
}

// admit takes the periods one by one, roundest first, and blames those that no longer
// fit. It also returns the others, and the number of tasks of each period. Stored
// answers rest on this choice, so it must not change.
func admit[T ~int64](periods []T, maxJobs T) (culprits []Culprit[T], rest set[T], tasks map[T]T) {
	tasks = map[T]T{}
	for _, p := range periods {
		tasks[p]++
	}
	order := slices.SortedFunc(maps.Keys(tasks), func(a, b T) int {
		return cmp.Or(cmp.Compare(oddPart(a), oddPart(b)), cmp.Compare(tasks[b], tasks[a]), cmp.Compare(b, a))
	})
	rest = set[T]{hyperperiod: 1}
	for _, p := range order {
		// A period that costs a thousandfold is to blame even if it still fits:
		// it would leave no room for the innocent ones after it.
		next := rest.with(p, tasks[p])
		if next.fits(maxJobs) && (rest.jobs == 0 || oddPart(p)/GCD(oddPart(p), rest.hyperperiod) < 1000) {
			rest = next
		} else {
			culprits = append(culprits, Culprit[T]{Period: p})
		}
	}
	return culprits, rest, tasks
}

// Blame returns the periods of [AwkwardPeriods], with some to take instead. Taking
// every culprit's first nearby period fits too.
func Blame[T ~int64](periods []T, maxJobs T) []Culprit[T] {
	culprits, rest, tasks := admit(periods, maxJobs)
	for i := range culprits {
		c := &culprits[i]
		// Each culprit may use its share of the room that is left.
		share := math.Pow(float64(maxJobs)/float64(max(rest.jobs, 1)), 1/float64(len(culprits)-i))
		if c.Nearby = rest.nearby(c.Period, tasks[c.Period], maxJobs, T(min(share, 50))); c.Nearby != nil {
			rest = rest.with(c.Nearby[0], tasks[c.Period])
		}
	}
	return culprits
}

// oddPart returns what is left of p without the factors of ten, 2 and 5.
func oddPart[T ~int64](p T) T {
	for _, factor := range []T{2, 5} {
		for p%factor == 0 {
			p /= factor
		}
	}
	return p
}

// nearby returns up to four round periods near p that n tasks can take, with
// the hyperperiod at most growth times as long as it is, or as they are.
func (s set[T]) nearby(p, n, maxJobs, growth T) []T {
	decade := T(1)
	for decade <= p/10 {
		decade *= 10
	}
	var found []T
	for _, step := range []T{max(decade/10, 1), max(decade/2, 1), decade, 5 * decade} {
		for _, q := range []T{p / step * step, (p/step + 1) * step} {
			if q == 0 || q == p || q > 2*p || slices.Contains(found, q) {
				continue
			}
			if next := s.with(q, n); next.fits(maxJobs) && next.hyperperiod/max(s.hyperperiod, q) <= growth {
				found = append(found, q)
			}
		}
	}
	gap := func(q T) T { return max(q-p, p-q) }
	slices.SortStableFunc(found, func(a, b T) int { return cmp.Compare(gap(a), gap(b)) })
	return found[:min(len(found), 4)]
}
