package fixedsearch

import (
	"cmp"
	"slices"

	"github.com/jldsynth/jldsynth/internal/timing/releases"
	"github.com/jldsynth/jldsynth/system"
)

// A record is a copy of a schedulable table, if one was found.
type record struct {
	found               bool
	releases, latencies []system.Time
	score
}

// A score rates a table by the budgets that it misses: their weight, their number, and
// the sum of the shares by which it does.
type score struct {
	weight float64
	missed int
	excess float64
}

func (a score) less(b score) bool {
	return cmp.Or(cmp.Compare(a.weight, b.weight), cmp.Compare(a.missed, b.missed), cmp.Compare(a.excess, b.excess)) < 0
}

func scoreOf(t *releases.Table) (s score) {
	for i := range t.Chains {
		if c := &t.Chains[i]; c.Late > 0 {
			s.weight += t.System.Chains[i].Importance()
			s.missed++
			s.excess += float64(c.Latency-c.Budget) / float64(c.Budget)
		}
	}
	return s
}

// improve takes a table if it is schedulable and better, unless r is nil.
func (r *record) improve(t *releases.Table) {
	if r != nil && t.Fault == 0 && (!r.found || scoreOf(t).less(r.score)) {
		r.take(t)
	}
}

func (r *record) valid() bool { return r.found && r.missed == 0 }

func (r *record) clone() record {
	return record{r.found, slices.Clone(r.releases), slices.Clone(r.latencies), r.score}
}

func (r *record) take(t *releases.Table) {
	r.found, r.score = true, scoreOf(t)
	r.releases, r.latencies = append(r.releases[:0], t.Release...), r.latencies[:0]
	for i := range t.Chains {
		r.latencies = append(r.latencies, t.Chains[i].Latency)
	}
	t.Work += int64(len(r.releases) / 8)
}
