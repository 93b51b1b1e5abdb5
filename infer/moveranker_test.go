package infer

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/jldsynth/jldsynth/checkpoints"
	"github.com/jldsynth/jldsynth/generate"
	"github.com/jldsynth/jldsynth/internal/checking"
	"github.com/jldsynth/jldsynth/internal/networks/network"
	"github.com/jldsynth/jldsynth/internal/search/fixedsearch"
	"github.com/jldsynth/jldsynth/internal/timing/jobs"
	"github.com/jldsynth/jldsynth/model"
	"github.com/jldsynth/jldsynth/system"
)

func smallADAS(t *testing.T, index int) *system.System {
	t.Helper()
	recipe, err := generate.Suite("adas")
	checking.NoError(t, err)
	recipe.Scale = generate.Range[int]{Min: 1, Max: 1}
	s, err := recipe.System(generate.Validation, 1, index)
	checking.NoError(t, err)
	return s
}

// This also fails when a feature or a move changes and the embedded weights are not remade.
func TestEmbeddedModelChoosesMovesThatSucceed(t *testing.T) {
	c, err := checkpoints.DefaultFixedPriority()
	checking.NoError(t, err)
	r := &inTurns{rankers: [2]fixedsearch.Ranker{&moveRanker{net: (*network.Net)(c.Model), chosen: plainMoves}, &fixedsearch.ByGap{}}}
	var succeeded [2]int
	o := fixedsearch.Options{Work: 15_000_000, KeepMost: true, NewRanker: func() fixedsearch.Ranker { return r }}
	o.Tried = func(_ *fixedsearch.Step, _ int, change float64, _ bool) {
		if change < -0.02 {
			succeeded[r.turn]++
		}
	}
	fixedsearch.New(t.Context(), jobs.NewLayout(smallADAS(t, 0)), o).Meet(t.Context(), o.Work)
	if t.Log(succeeded); 4*succeeded[0] <= 5*succeeded[1] {
		t.Errorf("%d of the model's moves succeed, and %d of as many of the control's", succeeded[0], succeeded[1])
	}
}

// inTurns lets two rankers choose in one search, so that they see the same tables.
type inTurns struct {
	rankers [2]fixedsearch.Ranker
	turn    int
}

func (r *inTurns) Choose(step *fixedsearch.Step, rng *rand.Rand) int {
	r.turn = rng.IntN(2)
	return r.rankers[r.turn].Choose(step, rng)
}

func TestAnyWeightsGiveAVerifiedAnswerAndTheSameAgain(t *testing.T) {
	shape, _ := network.ShapeOf(3)
	huge := network.RandomParams(shape, 1)
	for i := range huge.All {
		huge.All[i] *= math.MaxFloat32
	}
	for _, m := range []*model.Model{nil, (*model.Model)(network.New(huge))} {
		opts := Options{Model: m, KeepMost: true, work: 5_000_000}
		first, err := Synthesize(t.Context(), smallADAS(t, 1), opts)
		checking.NoError(t, err)
		again, err := Synthesize(t.Context(), smallADAS(t, 1), opts)
		checking.NoError(t, err)
		if first.Status != Valid || first.Moved == 0 || !reflect.DeepEqual(first.System, again.System) {
			t.Errorf("got %v with %d releases moved, and then %d", first.Status, first.Moved, again.Moved)
		}
	}
}

func TestEachMethodGetsAModelOfItsKind(t *testing.T) {
	edf, fixed := &system.System{}, &system.System{Scheduler: system.FixedPriority}
	paper, _ := model.New(1, 1)
	moves, _ := model.New(3, 1)
	forJLDs, _ := checkpoints.Default()
	forMoves, _ := checkpoints.DefaultFixedPriority()
	for i, c := range []struct {
		s    *system.System
		opts Options
		want *model.Model
	}{
		{edf, Options{}, forJLDs.Model}, {edf, Options{Model: paper}, paper}, {edf, Options{Model: moves}, forJLDs.Model},
		{fixed, Options{}, forMoves.Model}, {fixed, Options{Model: moves}, moves}, {fixed, Options{Model: paper}, forMoves.Model},
		{fixed, Options{Method: "gnn", Model: paper}, paper}, {fixed, Options{Method: "guided", Model: moves}, forJLDs.Model},
		{fixed, Options{Method: "search", Model: moves}, nil}, {fixed, Options{Ranking: RankAtRandom}, nil},
	} {
		if got, err := c.opts.ModelFor(c.s); err != nil || got != c.want {
			t.Errorf("case %d: got feature version %d, %v", i, got.FeatureVersion(), err)
		}
	}
}
