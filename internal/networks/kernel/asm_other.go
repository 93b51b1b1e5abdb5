//go:build !amd64 && !arm64

package kernel

// Paths lists the paths that this CPU can run.
func Paths() []Path { return []Path{Portable} }

// Only the portable path is ever active here, so nothing calls these.

const noAssembly = "kernel: no assembly for this architecture"

func (p *product) tiled()                                { panic(noAssembly) }
func transposeSIMD(_, _ *float32, _, _ int)              { panic(noAssembly) }
func addSIMD(_, _, _ *float32, _ int)                    { panic(noAssembly) }
func addReLUSIMD(_, _, _ *float32, _ int)                { panic(noAssembly) }
func gateSIMD(_, _, _ *float32, _ int)                   { panic(noAssembly) }
func adamSIMD(_, _, _, _ *float32, _ int, _ *[7]float32) { panic(noAssembly) }
func normSIMD(_, _, _, _, _ *float32, _ int, _ float32)  { panic(noAssembly) }
func normGradSIMD(_, _, _, _, _, _ *float32, _ int)      { panic(noAssembly) }
