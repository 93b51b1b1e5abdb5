package sheet

import (
	"strconv"

	"github.com/jldsynth/jldsynth/internal/reading/inputerr"
	"github.com/jldsynth/jldsynth/system"
)

func (r *reader) jld(row row) {
	if r.Problems.Full() {
		return
	}
	jld := inputerr.JLD(len(r.JLDs))
	r.Problems.Locate(jld, row.place())
	r.checkCells(row, jld, nil)
	j := system.JLD{
		Pred: r.findTask(row, jld.Field("pred"), row.name("pred")), PredJob: r.job(row, jld, "pred_job"),
		Succ: r.findTask(row, jld.Field("succ"), row.name("succ")), SuccJob: r.job(row, jld, "succ_job"),
	}
	j.Hyperperiod, _ = r.time(row, jld, "hyperperiod")
	r.JLDs = append(r.JLDs, j)
}

func (r *reader) window(row row) {
	if r.Problems.Full() {
		return
	}
	window := inputerr.Window(len(r.Windows))
	r.Problems.Locate(window, row.place())
	r.checkCells(row, window, nil)
	w := system.Window{
		Task: r.findTask(row, window.Field("task"), row.name("task")), Job: r.job(row, window, "job"),
		Deadline: r.optionalTime(row, window, "deadline"),
	}
	// Zero stands for none, so it is a release only where that is the job's own.
	if w.Task >= 0 && w.Job == 1 && r.Tasks[w.Task].Offset == 0 {
		w.Release, _ = r.time(row, window, "release")
	} else {
		w.Release = r.optionalTime(row, window, "release")
	}
	w.Hyperperiod, _ = r.time(row, window, "hyperperiod")
	r.Windows = append(r.Windows, w)
}

func (r *reader) job(row row, subject inputerr.Subject, field string) int64 {
	n, err := strconv.ParseInt(whole(row.name(field)), 10, 64)
	if err != nil {
		r.Problems.Add(row.place(), subject.Field(field), "%s: %.40q is not a whole number", field, row.name(field))
	}
	return n
}
