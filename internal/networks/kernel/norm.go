package kernel

// NormWidth is the width of the rows that layer norm takes.
const NormWidth = 64

// Norm is layer norm: it standardizes each row of x in place, stores the factor
// 1/√(variance+eps) of the row in scale, and sets y to x·gain + shift.
func Norm(y, x, scale, gain, shift []float32, eps float32) {
	need(len(x) == len(scale)*NormWidth && len(y) == len(x) && len(gain) == NormWidth && len(shift) == NormWidth)
	if active != Portable && len(scale) > 0 {
		normSIMD(&y[0], &x[0], &scale[0], &gain[0], &shift[0], len(scale), eps)
		return
	}
	for i := range scale {
		row, out := x[i*NormWidth:][:NormWidth], y[i*NormWidth:][:NormWidth]
		var squares [NormWidth]float32
		center := mean(row)
		for j := range row {
			row[j] -= center
			squares[j] = row[j] * row[j]
		}
		scale[i] = 1 / sqrt(mean(squares[:])+eps)
		for j := range row {
			row[j] *= scale[i]
			out[j] = float32(row[j]*gain[j]) + shift[j]
		}
	}
}

// NormGrad takes the gradient dy of Norm's y, and x and scale as Norm left them.
// It sets the gradients of Norm's input and of gain.
func NormGrad(dx, dGain, dy, x, scale, gain []float32) {
	need(len(x) == len(scale)*NormWidth && len(dx) == len(x) && len(dy) == len(x) && len(gain) == NormWidth && len(dGain) == NormWidth)
	clear(dGain)
	if active != Portable && len(scale) > 0 {
		normGradSIMD(&dx[0], &dGain[0], &dy[0], &x[0], &scale[0], &gain[0], len(scale))
		return
	}
	for i := range scale {
		row, grad := x[i*NormWidth:][:NormWidth], dy[i*NormWidth:][:NormWidth]
		var t, tx [NormWidth]float32
		for j := range row {
			dGain[j] += float32(grad[j] * row[j])
			t[j] = float32(grad[j] * gain[j])
			tx[j] = float32(t[j] * row[j])
		}
		meanT, meanTX := mean(t[:]), mean(tx[:])
		for j := range row {
			dx[i*NormWidth+j] = (t[j] - meanT - float32(row[j]*meanTX)) * scale[i]
		}
	}
}

// mean sums a row in the assembly's order: down eight lanes, then across them
// by halves.
func mean(row []float32) float32 {
	s := [8]float32(row)
	for j := 8; j < NormWidth; j++ {
		s[j%8] += row[j]
	}
	return float32((((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]))) * (1.0 / NormWidth))
}
