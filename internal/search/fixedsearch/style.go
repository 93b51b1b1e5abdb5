package fixedsearch

// A style sets how a walker makes and weighs its moves. Costs count in the unit of
// [walker.penalty].
type style struct {
	// A move that raises the cost by temperature is kept about one time in three.
	temperature float64
	// perMoved is the cost of a moved release.
	perMoved float64
	// bump is what a chain's weight gains with each try for it.
	bump float64
	// repeat is the least share of moves that repeat within the hyperperiod.
	repeat float64
	// clears is at about how many levels of a path it lists a move of kind [Clear].
	clears int
	// ripple is how many jobs of a path one move may take along.
	ripple int
	// follows is how many moves may follow one that costs too much, and slip is by how
	// much each may raise the cost. If picky, none follows a move that did not help its chain.
	follows int
	slip    float64
	picky   bool
}

// The styles for meeting all budgets, for a second lane that goes its own way to that
// end, for meeting most, for moving fewer releases, and for retiming those that are moved.
var (
	meeting   = style{temperature: 0.15, perMoved: 0.005, bump: 0.08, repeat: 0.15, clears: 3, ripple: 6, follows: 8, slip: 0.5}
	exploring = style{temperature: 0.5, perMoved: 0.005, bump: 0.08, repeat: 0.05, clears: 20, ripple: 6, follows: 8, slip: 0.5}
	keeping   = style{temperature: 0.15, perMoved: 0.005, bump: 0.2, repeat: 0.15, clears: 3, ripple: 6, follows: 16, slip: 0.5, picky: true}
	thinning  = style{perMoved: 0.3, clears: 3, ripple: 2, follows: 8, slip: 0.1}
	retiming  = style{temperature: 0.02, bump: 0.08, clears: 3, ripple: 6, follows: 8, slip: 0.5}
)
