// Package progress shows how far a long run has come: a bar on a terminal, and
// an occasional plain line anywhere else.
package progress

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// lineInterval is the least time between two plain lines.
const lineInterval = 15 * time.Second

// A Bar counts steps towards a total. It is safe for concurrent use. A failure
// to show progress never fails the run, so no method returns an error.
type Bar struct {
	mu          sync.Mutex
	w           io.Writer
	terminal    *progressbar.ProgressBar // nil when w is no terminal
	title, text string
	done, total int
	now         func() time.Time
	start, last time.Time
}

// New returns a bar of total steps that writes to w. A nil w shows nothing.
func New(w io.Writer, title string, total int) *Bar {
	if w == nil {
		w = io.Discard
	}
	start := time.Now()
	b := &Bar{w: w, title: title, total: total, now: time.Now, start: start, last: start}
	if f, ok := w.(*os.File); ok && total > 0 && term.IsTerminal(int(f.Fd())) {
		b.terminal = progressbar.NewOptions(total,
			progressbar.OptionSetWriter(w),
			progressbar.OptionSetDescription(title),
			progressbar.OptionSetWidth(20),
			progressbar.OptionShowCount(),
			progressbar.OptionThrottle(100*time.Millisecond),
			progressbar.OptionClearOnFinish())
	}
	return b
}

// Describe sets a short text that follows the title, such as the current loss.
func (b *Bar) Describe(text string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.text = text
	if b.terminal != nil {
		b.terminal.Describe(b.heading())
	}
}

func (b *Bar) heading() string { return strings.TrimSpace(b.title + " " + b.text) }

// Add counts n more steps as done.
func (b *Bar) Add(n int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.done += n
	if b.terminal != nil {
		_ = b.terminal.Add(n)
		return
	}
	now := b.now()
	if now.Sub(b.last) < lineInterval || b.done <= 0 || b.done >= b.total {
		return
	}
	b.last = now
	left := time.Duration(float64(now.Sub(b.start)) * float64(b.total-b.done) / float64(b.done))
	_, _ = fmt.Fprintf(b.w, "%s: %d/%d, %v left\n", b.heading(), b.done, b.total, left.Round(time.Second))
}

// Close takes the bar off the terminal.
func (b *Bar) Close() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.terminal != nil {
		_ = b.terminal.Clear()
	}
}
