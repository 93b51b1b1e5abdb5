package parallel

import (
	"context"
	"time"
)

// WithGrace returns a context that ends some time after ctx does, for work that wraps up.
func WithGrace(ctx context.Context, grace time.Duration) (context.Context, context.CancelFunc) {
	patient, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() { time.AfterFunc(grace, cancel) })
	return patient, func() { stop(); cancel() }
}
