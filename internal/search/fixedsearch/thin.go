package fixedsearch

import "context"

// thin gives moved jobs their earliest releases back while the table stays valid.
func (w *walker) thin(ctx context.Context) {
	for before := -1; before != w.Moved && ctx.Err() == nil; {
		before = w.Moved
		for slot := range int32(w.Slots()) {
			if w.Release[slot] != w.Earliest[slot] && ctx.Err() == nil {
				w.Set(slot, w.Earliest[slot])
				w.keepIfValid(ctx)
			}
		}
	}
}

// keepIfValid commits the changes if the table is valid with them, and else undoes them.
func (w *walker) keepIfValid(ctx context.Context) bool {
	if w.Settle(); w.Fault == 0 {
		if w.Update(); w.valid() && ctx.Err() == nil {
			w.Commit()
			return true
		}
	}
	w.Undo()
	return false
}
