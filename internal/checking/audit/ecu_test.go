package audit

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"time"

	"github.com/jldsynth/jldsynth/infer"
	"github.com/jldsynth/jldsynth/internal/checking/oracle"
	"github.com/jldsynth/jldsynth/internal/timing/arith"
	"github.com/jldsynth/jldsynth/system"
	"github.com/jldsynth/jldsynth/verify"
)

// ecuShapes take turns, under each scheduler.
var ecuShapes = []oracle.Shape{
	oracle.Tiny,
	{Tasks: 6, Jobs: 16, Chains: 3, Length: 5, JLDs: 4},
	{Tasks: 6, Jobs: 20, Chains: 4, Length: 5, Solvable: true},
}

// ecuTimeout cuts short the searches that cannot prove that there is nothing to find.
const ecuTimeout = 5 * time.Millisecond

func drawECU(seed uint64) (*system.System, oracle.Shape) {
	shape := ecuShapes[seed/2%uint64(len(ecuShapes))]
	return oracle.RandomECU(seed, shape, system.Scheduler(seed%2)), shape
}

// runECU puts a system of the whole task model to the search, and to one more method or
// option.
func (x *trial) runECU(ctx context.Context) error {
	given := File(x.system)
	others := []infer.Options{
		{Windows: true}, {KeepMost: true}, {KeepMost: true, Windows: true}, {Relax: true}, {Relax: true, Windows: true},
		{Minimize: x.system.Chains[0].Name}, {Headroom: 0.1}, {Tick: tickOf(x.system)}, {Tick: tickOf(x.system), Windows: true, Headroom: 0.05},
	}
	for _, method := range infer.Methods()[1:] {
		others = append(others, infer.Options{Method: method, Attempts: 2, Retries: 1})
	}
	for _, opts := range []infer.Options{{}, others[rand.New(rand.NewPCG(x.seed, 0)).IntN(len(others))]} {
		opts.Seed, opts.Timeout = x.seed, ecuTimeout
		r, err := infer.Synthesize(ctx, x.system, opts)
		if err == nil {
			err = x.checkECU(opts, r)
		}
		if err != nil {
			return fmt.Errorf("%+v: %w", opts, err)
		}
	}
	if File(x.system) != given {
		return errors.New("a method changed its input")
	}
	return nil
}

// tickOf returns the coarsest grid that s allows.
func tickOf(s *system.System) (tick system.Time) {
	for _, t := range s.Tasks {
		if !t.Sporadic {
			tick = arith.GCD(arith.GCD(tick, t.Period), t.Offset)
		}
		if t.LET && s.Scheduler == system.FixedPriority {
			tick = arith.GCD(tick, t.Deadline)
		}
	}
	return tick
}

func (x *trial) checkECU(opts infer.Options, r *infer.Result) error {
	s := x.system
	own, err := Check(r.System, x.seed)
	if err != nil {
		return fmt.Errorf("%w\nin the answer %s", err, File(r.System))
	}
	x.events = append(x.events, fmt.Sprintf("whole model, %v: %s", s.Scheduler, r.Status))
	switch {
	case !slices.Equal(r.System.Tasks, s.Tasks) || !slices.Equal(r.System.JLDs[:len(s.JLDs)], s.JLDs) || !slices.Equal(r.System.Windows[:len(s.Windows)], s.Windows):
		return fmt.Errorf("the result is another system: %s", File(r.System))
	case r.Kept == nil && r.Relaxation == nil && !reflect.DeepEqual(r.System.Chains, s.Chains):
		return fmt.Errorf("the result has other budgets: %s", File(r.System))
	case r.Status == infer.Valid && !own.Valid || !reflect.DeepEqual(own, r.Check):
		return fmt.Errorf("%s with %+v, but the verifier says %+v", r.Status, *r.Check, *own)
	case r.Status == infer.Valid:
		err = checkTable(r.System, opts)
	}
	return errors.Join(err, x.checkClaims(opts, r))
}

// checkTable checks what the options ask of a valid system's table.
func checkTable(s *system.System, opts infer.Options) error {
	table, err := verify.Schedule(s)
	if err != nil {
		return err
	}
	for _, j := range table {
		if opts.Tick > 0 && (j.Release%opts.Tick != 0 || s.Scheduler == system.EDF && j.Deadline%opts.Tick != 0) {
			return fmt.Errorf("%+v is off the grid in %s", j, File(s))
		}
	}
	if h, err := verify.FindHeadroom(context.Background(), s); err != nil || h.Factor < 1+opts.Headroom-1e-9 {
		return fmt.Errorf("the headroom is %+v (%w) in %s", h, err, File(s))
	}
	return Headroom(s)
}

// checkClaims tests what r claims to have proven against tables that meet the budgets,
// as far as any are found.
func (x *trial) checkClaims(opts infer.Options, r *infer.Result) error {
	s := x.system
	everyTable := s.Scheduler == system.FixedPriority || opts.Windows
	if opts.Headroom > 0 || opts.Tick > 0 {
		return nil
	}
	if r.Kept != nil && r.Kept.Bound < r.Kept.Weight {
		return fmt.Errorf("the bound in %+v is under the weight", *r.Kept)
	}
	bounded := r.Status == infer.Infeasible || r.Kept != nil && r.Kept.Bound < r.Kept.Total || r.Relaxation != nil && r.Relaxation.Bound > 1
	if !bounded {
		return nil
	}
	if everyTable && x.shape.Solvable {
		return fmt.Errorf("built around a solution, but %s (%s) with %+v %+v", r.Status, r.Reason, r.Kept, r.Relaxation)
	}
	x.events = append(x.events, "whole model: proofs held to other tables")
	for try := range uint64(10) {
		var other *system.System
		if everyTable {
			other = oracle.Shrink(s, 3*int(try), x.seed+try)
		} else {
			other = oracle.Cut(s, 3*int(try), x.seed+try)
		}
		if check, err := verify.Check(other); err != nil || check.Valid {
			return fmt.Errorf("%s (%s) with %+v %+v, but this is valid (%w): %s", r.Status, r.Reason, r.Kept, r.Relaxation, err, File(other))
		}
	}
	return nil
}
