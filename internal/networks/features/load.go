package features

import (
	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/internal/timing/state"
	"github.com/jldsynth/jldsynth/system"
)

// binsPerJob is the number of bins in the shortest period of a core.
const binsPerJob = 4

// demandUnit is a load of 1. Whole numbers keep a profile free of rounding errors
// that would depend on the states before.
const demandUnit = 1 << 24

// load holds a profile for each core, filled for those that a chain runs on.
type load []profile

// A profile is the demand on a core over time, if each job's WCET were spread
// evenly over its window. Without JLDs, and with implicit deadlines, it is flat.
type profile struct {
	h system.Time
	// windows holds those of the core's jobs as they were last counted.
	windows []window
	// steps[k] is the change of demand at the start of bin k, and before[k] the sum
	// of the demand in the bins before it.
	steps, before []int64
	current       bool
}

type window struct{ r, d system.Time }

func (l *load) measure(st *state.State, tasks []int) {
	*l = resize(*l, len(st.Cores))
	for _, task := range tasks {
		(*l)[st.CoreOf[task]].current = false
	}
	for _, task := range tasks {
		if p := &(*l)[st.CoreOf[task]]; !p.current {
			p.update(st, st.Cores[st.CoreOf[task]])
		}
	}
}

// update counts anew each job of the core whose window has changed.
func (p *profile) update(st *state.State, tasks []int) {
	if p.windows == nil {
		var total, most int64
		for _, task := range tasks {
			total, most = total+st.Count(task), max(most, st.Count(task))
		}
		p.h, p.windows = st.Hyperperiod, make([]window, total)
		p.steps, p.before = make([]int64, binsPerJob*most), make([]int64, binsPerJob*most+1)
	}
	counted := p.windows
	for _, task := range tasks {
		r, d := st.TaskWindows(task)
		for i, old := range counted[:len(r)] {
			if now := (window{r[i], d[i]}); now != old {
				p.spread(old, -st.System.Tasks[task].WCET)
				p.spread(now, st.System.Tasks[task].WCET)
				counted[i] = now
			}
		}
		counted = counted[len(r):]
	}
	demand := int64(0)
	for k, step := range p.steps {
		demand += step
		p.before[k+1] = p.before[k] + demand
	}
	p.current = true
}

// spread adds work to the bins of a window, unless that is the zero window.
func (p *profile) spread(w window, work system.Time) {
	if w == (window{}) {
		return
	}
	bins := int64(len(p.steps))
	first, end := p.bins(w.r, w.d)
	demand := int64(demandUnit * float64(work) / float64(p.h) * float64(bins) / float64(end-first))
	firstLap, first := arith.DivMod(first, bins)
	endLap, end := arith.DivMod(end, bins)
	p.steps[first] += demand
	p.steps[end] -= demand
	p.steps[0] += (endLap - firstLap) * demand
}

// bins rounds an interval to at least one bin.
func (p *profile) bins(from, to system.Time) (first, end int64) {
	scale := float64(len(p.steps)) / float64(p.h)
	first = int64(float64(from)*scale + 0.5)
	return first, max(int64(float64(to)*scale+0.5), first+1)
}

// mean returns the mean demand in an interval.
func (p *profile) mean(from, to system.Time) float32 {
	// Moving the interval into the first hyperperiod keeps the rounding the same in each.
	_, start := arith.DivMod(from, p.h)
	first, end := p.bins(start, start+to-from)
	return ratio(p.sum(end)-p.sum(first), (end-first)*demandUnit)
}

// sum returns the demand in the bins before bin k.
func (p *profile) sum(k int64) int64 {
	bins := int64(len(p.steps))
	laps, k := arith.DivMod(k, bins)
	return laps*p.before[bins] + p.before[k]
}

// total returns the core's load.
func (p *profile) total() float32 { return p.mean(0, p.h) }
