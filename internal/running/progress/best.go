package progress

import (
	"fmt"
	"io"
	"sync"
	"time"
)

// A Best shows the best result of a search that runs for long, as plain lines, so
// that several searches can share a stream. It is safe for concurrent use.
type Best struct {
	mu          sync.Mutex
	w           io.Writer // nil once closed
	text, shown string
	start       time.Time
	pause       time.Duration
	timer       *time.Timer
}

// NewBest returns a Best that stays silent for the first pause, and then writes at
// most one line in each. The pauses grow with the time spent.
func NewBest(w io.Writer, pause time.Duration) *Best {
	b := &Best{w: w, start: time.Now(), pause: pause}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.timer = time.AfterFunc(pause, b.show)
	return b
}

// Set replaces the text of the next line. Text that was shown is not repeated.
func (b *Best) Set(text string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.text = text
}

func (b *Best) show() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.w == nil {
		return
	}
	spent, pause := time.Since(b.start), b.pause
	if b.text != b.shown {
		_, _ = fmt.Fprintf(b.w, "%s, after %v\n", b.text, spent.Round(time.Second))
		b.shown, pause = b.text, max(pause, spent/4)
	}
	b.timer.Reset(pause)
}

// Close ends the lines. None is written after it returns.
func (b *Best) Close() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.w = nil
	b.timer.Stop()
}
