//go:build !amd64

package kernel

func fastest() Path { return Portable }

// Only the portable path is ever active here, so nothing calls these.

const noAssembly = "kernel: no assembly for this architecture"

func (p *product) tiled()                                { panic(noAssembly) }
func transposeAVX2(_, _ *float32, _, _ int)              { panic(noAssembly) }
func addAVX2(_, _, _ *float32, _ int)                    { panic(noAssembly) }
func addReLUAVX2(_, _, _ *float32, _ int)                { panic(noAssembly) }
func gateAVX2(_, _, _ *float32, _ int)                   { panic(noAssembly) }
func adamAVX2(_, _, _, _ *float32, _ int, _ *[7]float32) { panic(noAssembly) }
func normAVX2(_, _, _, _, _ *float32, _ int, _ float32)  { panic(noAssembly) }
func normGradAVX2(_, _, _, _, _, _ *float32, _ int)      { panic(noAssembly) }
