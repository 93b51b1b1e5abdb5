package train

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/jldsynth/jldsynth/checkpoints"
	"github.com/jldsynth/jldsynth/internal/networks/network"
	"github.com/jldsynth/jldsynth/internal/running/progress"
)

// saveInterval is the least time between two saves of the state, and so about
// the most work that a kill loses.
const saveInterval = 2 * time.Second

// run is one training run.
type run struct {
	opts              Options
	params            *network.Params // the weights that the graphs read, which change with every batch
	training, heldOut *corpus
	state             *runState
	saved             time.Time
}

func newRun(opts Options, meta checkpoints.Metadata) (*run, error) {
	params, err := opts.firstParams()
	if err != nil {
		return nil, err
	}
	r := &run{opts: opts, params: params, state: newState(params, meta)}
	if !opts.Resume {
		return r, nil
	}
	switch err := r.state.restore(opts.StatePath); {
	case errors.Is(err, fs.ErrNotExist):
		r.note("Nothing to resume: %s does not exist, so training starts from the beginning.", opts.StatePath)
	case err != nil:
		return nil, fmt.Errorf("cannot resume from %s: %w; repeat that run's command, or train without resuming", opts.StatePath, err)
	default:
		r.note("Resuming after %d of %d epochs.", len(r.state.History), opts.Epochs+opts.PositionEpochs)
	}
	return r, nil
}

func (r *run) note(format string, args ...any) {
	if r.opts.Progress != nil {
		_, _ = fmt.Fprintf(r.opts.Progress, format+"\n", args...)
	}
}

// fit runs the epochs that are left, and leaves the best weights in r.params.
func (r *run) fit(ctx context.Context) error {
	p := r.params
	chains, err := newLevel(p, p.Level1, r.training.chains, r.heldOut.chains, chainRows, chainGraph)
	if err != nil {
		return err
	}
	if err := r.fitLevel(ctx, stage{chains, 1, r.opts.Epochs, span{0, len(p.Level1)}}); err != nil {
		return err
	}
	r.training.embed(p)
	r.heldOut.embed(p)
	edges, err := newLevel(p, p.Level2, r.training.edges, r.heldOut.edges, positionRows, positionGraph)
	if err != nil {
		return err
	}
	return r.fitLevel(ctx, stage{edges, 2, r.opts.PositionEpochs, span{len(p.Level1), len(p.All)}})
}

// A trainer is a level, whatever its items.
type trainer interface {
	learn(ctx context.Context, rng *rand.Rand, opt *adam, rate func(done float64) float64) (tally, error)
	validate(ctx context.Context) (tally, error)
}

// stage is a level and its place in the run.
type stage struct {
	trainer
	level, epochs int
	part          span // of Params.All
}

// of returns the level's part of an array laid out like Params.All.
func (s stage) of(all []float32) []float32 { return s.part.of(all, 1) }

func (r *run) fitLevel(ctx context.Context, s stage) error {
	done := r.state.epochsDone(s.level)
	copy(s.of(r.params.All), s.of(r.state.weights))
	if done == 0 { // The first weights are the ones to beat.
		heldOut, err := s.validate(ctx)
		if err != nil {
			return r.stopped(ctx, s, 1, err)
		}
		r.state.Best[s.level-1] = checkpoints.LevelMetrics{Loss: heldOut.loss(), Accuracy: heldOut.accuracy()}
	}
	opt := &adam{slices.Clone(s.of(r.state.m)), slices.Clone(s.of(r.state.v)), r.state.Steps[s.level-1]}
	bar := progress.New(r.opts.Progress, [...]string{1: "Level 1 (edges)", 2: "Level 2 (positions)"}[s.level], s.epochs-done)
	defer bar.Close()
	for number := done + 1; number <= s.epochs; number++ {
		epoch, err := r.runEpoch(ctx, s, opt, number)
		if err != nil {
			return r.stopped(ctx, s, number, err)
		}
		r.commit(s, opt, epoch)
		if time.Since(r.saved) >= saveInterval {
			if err := r.save(); err != nil {
				return err
			}
		}
		bar.Describe(fmt.Sprintf("loss %.4f, held out %.4f", epoch.TrainingLoss, epoch.HeldOutLoss))
		bar.Add(1)
	}
	copy(s.of(r.params.All), s.of(r.state.best))
	return nil
}

func (r *run) runEpoch(ctx context.Context, s stage, opt *adam, number int) (Epoch, error) {
	rng := rand.New(rand.NewPCG(r.opts.Seed, uint64(s.level)<<32|uint64(number)))
	training, err := s.learn(ctx, rng, opt, func(done float64) float64 {
		return r.opts.LearningRate * schedule((float64(number-1)+done)/float64(s.epochs))
	})
	if err != nil {
		return Epoch{}, err
	}
	heldOut, err := s.validate(ctx)
	return Epoch{s.level, number, training.loss(), heldOut.loss(), heldOut.accuracy()}, err
}

// commit brings the state up to the end of an epoch, whose losses are finite.
func (r *run) commit(s stage, opt *adam, epoch Epoch) {
	st, weights := r.state, s.of(r.params.All)
	copy(s.of(st.weights), weights)
	copy(s.of(st.m), opt.m)
	copy(s.of(st.v), opt.v)
	st.Steps[s.level-1] = opt.steps
	st.History = append(st.History, epoch)
	if best := &st.Best[s.level-1]; epoch.HeldOutLoss < best.Loss || r.opts.KeepLast {
		*best = checkpoints.LevelMetrics{Epoch: epoch.Number, Loss: epoch.HeldOutLoss, Accuracy: epoch.Accuracy}
		copy(s.of(st.best), weights)
	}
}

func (r *run) save() error {
	if r.opts.StatePath == "" {
		return nil
	}
	r.saved = time.Now()
	return r.state.save(r.opts.StatePath)
}

// stopped explains why an epoch did not finish. After an interrupt it saves the
// epochs before that one.
func (r *run) stopped(ctx context.Context, s stage, epoch int, err error) error {
	switch {
	case errors.Is(err, errNotFinite):
		err = fmt.Errorf("%w; try a lower learning rate", err)
	case ctx.Err() != nil:
		if err := r.save(); err != nil {
			return err
		}
	}
	return fmt.Errorf("training stopped in epoch %d of Level %d: %w", epoch, s.level, err)
}
