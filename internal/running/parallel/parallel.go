// Package parallel maps a function over a stream on every core, keeping the
// stream's order.
package parallel

import (
	"context"
	"iter"
	"runtime"
	"sync"
)

// lookahead is how many finished results each worker may pile up behind a slow
// item before it has to wait.
const lookahead = 128

// Map yields f(x) for each x of in, in the order of in. It calls f on up to
// GOMAXPROCS goroutines and holds a bounded number of results.
//
// When the caller stops early, Map waits for the running calls of f and starts no
// more. It does not wait for in, which may be blocked on a terminal or a pipe: in
// stops at its next item.
func Map[In, Out any](in iter.Seq[In], f func(In) Out) iter.Seq[Out] {
	type job struct {
		item   In
		result chan Out
	}
	return func(yield func(Out) bool) {
		workers := runtime.GOMAXPROCS(0)
		jobs := make(chan job)
		results := make(chan chan Out, workers*lookahead)
		stop := make(chan struct{})

		var running sync.WaitGroup
		defer running.Wait()
		defer close(stop)
		for range workers {
			running.Go(func() {
				for {
					select {
					case j := <-jobs:
						j.result <- f(j.item)
					case <-stop:
						return
					}
				}
			})
		}
		go func() {
			defer close(results)
			for item := range in {
				j := job{item, make(chan Out, 1)}
				if !send(results, j.result, stop) || !send(jobs, j, stop) {
					return
				}
			}
		}()
		for result := range results {
			if !yield(<-result) {
				return
			}
		}
	}
}

// TryMap is [Map] for a stream and a function that can fail. An error of in is
// passed on in its place, without a call of f. No error ends the stream.
func TryMap[In, Out any](in iter.Seq2[In, error], f func(In) (Out, error)) iter.Seq2[Out, error] {
	items := func(yield func(try[In]) bool) {
		in(func(item In, err error) bool { return yield(try[In]{item, err}) })
	}
	apply := func(t try[In]) try[Out] {
		if t.err != nil {
			return try[Out]{err: t.err}
		}
		out, err := f(t.value)
		return try[Out]{out, err}
	}
	return func(yield func(Out, error) bool) {
		Map(items, apply)(func(t try[Out]) bool { return yield(t.value, t.err) })
	}
}

// Count yields 0 to n-1, to [Map] over indices.
func Count(n int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := 0; i < n && yield(i); i++ {
		}
	}
}

// CountWhile is [Count] for [TryMap]. Once ctx has ended, it yields its error.
func CountWhile(ctx context.Context, n int) iter.Seq2[int, error] {
	return func(yield func(int, error) bool) {
		Count(n)(func(i int) bool { return yield(i, ctx.Err()) })
	}
}

// Collect returns f(0) to f(n-1), computed on every core, or else the first error
// of f or of ctx.
func Collect[Out any](ctx context.Context, n int, f func(int) (Out, error)) ([]Out, error) {
	var all []Out
	for out, err := range TryMap(CountWhile(ctx, n), f) {
		if err != nil {
			return nil, err
		}
		all = append(all, out)
	}
	return all, nil
}

type try[T any] struct {
	value T
	err   error
}

// send reports whether it sent value before stop was closed.
func send[T any](to chan<- T, value T, stop <-chan struct{}) bool {
	select {
	case <-stop: // A select with both cases ready would choose at random.
		return false
	default:
	}
	select {
	case to <- value:
		return true
	case <-stop:
		return false
	}
}
