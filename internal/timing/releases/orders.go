package releases

import "github.com/jldsynth/jldsynth/system"

// An Order is a precedence that the table must enforce.
type Order struct {
	Pred Job
	Succ int32
	// Short is by how much the successor's release is too early.
	Short system.Time
}

func (t *Table) addOrders() {
	t.ordersOf = map[int32][]int32{}
	for _, jld := range t.System.JLDs {
		for p := range t.Expand(jld) {
			if t.Implied(p) {
				continue
			}
			var o Order
			o.Pred.Slot, o.Pred.Shift = t.Locate(p.Pred, p.PredIndex)
			o.Succ, _ = t.Locate(p.Succ, p.SuccIndex)
			for _, slot := range []int32{o.Pred.Slot, o.Succ} {
				t.ordersOf[slot] = append(t.ordersOf[slot], int32(len(t.Orders)))
			}
			t.Orders = append(t.Orders, o)
			t.checkOrder(&t.Orders[len(t.Orders)-1])
		}
	}
}

func (t *Table) checkOrders() {
	if len(t.Orders) == 0 {
		return
	}
	for _, slot := range t.changed.items {
		for _, i := range t.ordersOf[slot] {
			t.checkOrder(&t.Orders[i])
		}
	}
	t.Work += 8 * int64(len(t.changed.items))
}

func (t *Table) checkOrder(o *Order) {
	pred, visible := int(t.TaskOf[o.Pred.Slot]), t.FinishOf(o.Pred)
	if t.Outranks(pred, int(t.TaskOf[o.Succ])) {
		visible = t.ReleaseOf(o.Pred) + t.tasks[pred].jitter
	}
	short := max(visible-t.Release[o.Succ], 0)
	t.write(&t.Fault, t.Fault+short-o.Short)
	t.write(&o.Short, short)
}
