package parallel

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
)

func setWorkers(t *testing.T, n int) {
	old := runtime.GOMAXPROCS(n)
	t.Cleanup(func() { runtime.GOMAXPROCS(old) })
}

func TestMapKeepsOrderWhenLaterItemsFinishFirst(t *testing.T) {
	setWorkers(t, 2)
	laterDone := make(chan struct{})
	got := slices.Collect(Map(Count(1000), func(i int) int {
		switch i {
		case 0:
			<-laterDone
		case 20:
			close(laterDone)
		}
		return i
	}))
	if !slices.Equal(got, slices.Collect(Count(1000))) {
		t.Errorf("results are out of order: %v", got)
	}
}

func TestMapReadsABoundedWayAhead(t *testing.T) {
	setWorkers(t, 3)
	var calls atomic.Int64
	for i := range Map(Count(5000), func(i int) int { calls.Add(1); return i }) {
		runtime.Gosched()
		if ahead := calls.Load() - int64(i); ahead > 3*lookahead+1 {
			t.Fatalf("%d calls ahead of result %d", ahead, i)
		}
	}
}

func TestMapAnswersAndStopsWhileTheInputIsBlocked(t *testing.T) {
	release := make(chan struct{})
	defer close(release)
	in := func(yield func(int) bool) {
		yield(7)
		<-release
	}
	for got := range Map(in, func(i int) int { return 2 * i }) {
		if got != 14 {
			t.Errorf("got %d, want 14", got)
		}
		break
	}
}

func TestMapWaitsForRunningCalls(t *testing.T) {
	setWorkers(t, 4)
	var running atomic.Int64
	for range Map(Count(1000), func(i int) int {
		running.Add(1)
		defer running.Add(-1)
		runtime.Gosched()
		return i
	}) {
		break
	}
	if n := running.Load(); n != 0 {
		t.Errorf("%d calls still run", n)
	}
}

func TestTryMapKeepsErrorsInPlace(t *testing.T) {
	in := func(yield func(int, error) bool) {
		_ = yield(1, nil) && yield(0, errors.New("read")) && yield(2, nil) && yield(3, nil)
	}
	var got []string
	for n, err := range TryMap(in, func(i int) (int, error) {
		if i%2 == 0 {
			return 0, errors.New("even")
		}
		return 10 * i, nil
	}) {
		got = append(got, fmt.Sprint(n, err))
	}
	if want := []string{"10 <nil>", "0 read", "0 even", "30 <nil>"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestCollectKeepsTheOrderAndStopsAtAnError(t *testing.T) {
	errThird := errors.New("the third")
	square := func(i int) (int, error) {
		if i == 3 {
			return 0, errThird
		}
		return i * i, nil
	}
	if got, err := Collect(t.Context(), 3, square); err != nil || !slices.Equal(got, []int{0, 1, 4}) {
		t.Errorf("got %v and %v", got, err)
	}
	if got, err := Collect(t.Context(), 100, square); got != nil || !errors.Is(err, errThird) {
		t.Errorf("got %v and %v, want the error of index 3", got, err)
	}
}
