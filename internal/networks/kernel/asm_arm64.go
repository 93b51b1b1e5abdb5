package kernel

// Paths lists the paths that this CPU can run, slowest first. Every arm64 has NEON.
func Paths() []Path { return []Path{Portable, NEON} }

// bandWidth returns the widest band that the assembly has for the columns left.
func bandWidth(left int) int {
	switch {
	case left >= 16:
		return 16
	case left >= 4:
		return 4
	}
	return 1
}

func (t *tile) run() { tileNEON(t) }

//go:noescape
func tileNEON(t *tile)
