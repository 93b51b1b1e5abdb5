package train

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"sync"

	"github.com/jldsynth/jldsynth/internal/networks/kernel"
	"github.com/jldsynth/jldsynth/internal/networks/network"
)

// The size of a batch. Each of its tiles has a graph of its own, and their
// gradients are added in order, so the weights do not depend on how many threads
// ran them.
const (
	tilesPerBatch = 2
	chainRows     = 512  // tasks in a tile of Level 1: about 64 chains
	positionRows  = 2048 // positions in a tile of Level 2
)

// A level trains one of the two networks, an epoch at a time.
type level[T item] struct {
	weights           []float32
	training, heldOut []T
	rows              int // of a tile
	graphs            []*graph[T]
	order             []T
	tiles             [][]T
}

// building serializes the making of graphs, for which gorgonia uses globals.
var building sync.Mutex

// newLevel prepares to train weights, which are the part of params that build
// reads. Its tiles have about the given rows: fewer for a small dataset, and
// more for a long chain.
func newLevel[T item](params *network.Params, weights []float32, training, heldOut []T, rows int,
	build func(*network.Params, tiling) (*graph[T], error),
) (*level[T], error) {
	used, weight := 0, 0.0
	for _, it := range training {
		used, weight = used+it.size(), weight+it.weight()
	}
	rows = max(min(rows, used/tilesPerBatch), 4)
	for _, items := range [][]T{training, heldOut} {
		for _, it := range items {
			rows = max(rows, it.size())
		}
	}
	tiles := float64(used) / float64(rows)
	size := tiling{rows, weight / tiles, float64(len(training)) / tiles}

	building.Lock()
	defer building.Unlock()
	l := &level[T]{weights: weights, training: training, heldOut: heldOut, rows: rows}
	for range tilesPerBatch {
		g, err := build(params, size)
		if err != nil {
			return nil, err
		}
		l.graphs = append(l.graphs, g)
	}
	return l, nil
}

// learn takes one pass over the training items, in an order drawn from rng. rate
// gives the learning rate for the share of the pass that is done.
func (l *level[T]) learn(ctx context.Context, rng *rand.Rand, opt *adam, rate func(done float64) float64) (tally, error) {
	l.order = append(l.order[:0], l.training...)
	rng.Shuffle(len(l.order), func(i, j int) { l.order[i], l.order[j] = l.order[j], l.order[i] })
	return l.pass(ctx, l.order, func(graphs []*graph[T], done float64) {
		gradient := graphs[0].gradient
		for _, g := range graphs[1:] {
			kernel.Add(gradient, gradient, g.gradient)
		}
		opt.update(l.weights, gradient, rate(done))
	})
}

// validate measures the loss on the held-out items.
func (l *level[T]) validate(ctx context.Context) (tally, error) { return l.pass(ctx, l.heldOut, nil) }

var errNotFinite = errors.New("the loss is no longer a finite number")

// pass runs items batch by batch. If there is an update, it computes the
// gradients and calls that after each batch.
func (l *level[T]) pass(ctx context.Context, items []T, update func(graphs []*graph[T], done float64)) (tally, error) {
	var sum tally
	crew := newCrew(l.graphs, update != nil)
	defer crew.close()
	l.tiles = pack(l.tiles[:0], items, l.rows)
	for from := 0; from < len(l.tiles); from += tilesPerBatch {
		batch := l.tiles[from:min(from+tilesPerBatch, len(l.tiles))]
		if err := errors.Join(ctx.Err(), crew.run(batch)); err != nil {
			return sum, err
		}
		for _, g := range l.graphs[:len(batch)] {
			sum.add(*g.tally)
		}
		if loss := sum.entropy + sum.ageError; math.IsNaN(loss) || math.IsInf(loss, 0) {
			return sum, errNotFinite
		}
		if update != nil {
			update(l.graphs[:len(batch)], float64(from)/float64(len(l.tiles)))
		}
	}
	return sum, nil
}
