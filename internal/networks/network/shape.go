// Package network holds the parameters of the two networks and their forward
// pass. Packages model, checkpoints and train share it, so that tensors and
// layers stay out of the public API.
//
// Start with params.go for the tensors, then forward.go. Every matrix is row
// major, and a weight has the shape [inputs, outputs]: a layer is x·W + b.
package network

import "fmt"

// The sizes that every feature version shares.
const (
	Hidden = 64   // width of a task's vector and of an edge's embedding
	Narrow = 32   // width of the heads' last hidden layer and of the position MLP
	Layers = 4    // message-passing layers
	Eps    = 1e-5 // added to the variance in layer norm
)

// Shape gives the input sizes of one feature version.
type Shape struct {
	Version  int
	Node     int // features of a task
	Edge     int // features of an edge in one direction
	Position int // features of a position
	Context  int // values of the edge's embedding that the position MLP reads: 0 or Hidden
}

var shapes = []Shape{
	{Version: 1, Node: 6, Edge: 9, Position: 7},
	{Version: 2, Node: 20, Edge: 16, Position: 32, Context: Hidden},
	{Version: 3, Node: 16, Edge: 12, Position: 44, Context: Hidden},
}

// ShapeOf returns the shape of a feature version.
func ShapeOf(version int) (Shape, error) {
	if version < 1 || version > len(shapes) {
		return Shape{}, fmt.Errorf("feature version %d is unknown: this build has versions 1 to %d", version, len(shapes))
	}
	return shapes[version-1], nil
}
