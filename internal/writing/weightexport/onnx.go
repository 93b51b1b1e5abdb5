package weightexport

import (
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/advancedclimatesystems/gonnx/onnx"
	"google.golang.org/protobuf/proto"

	"github.com/jldsynth/jldsynth/internal/networks/network"
	"github.com/jldsynth/jldsynth/model"
)

const irVersion, opset = 8, 17

// writeONNX writes both networks of m as one graph, for a chain of any length.
func writeONNX(w io.Writer, m *model.Model) error {
	p := (*network.Net)(m).Params()
	g := &graph{&onnx.GraphProto{Name: "jldsynth"}}
	for _, t := range inferenceTensors(p) {
		g.constant(t.Name, t.Dims, t.Data)
	}
	g.positionNetwork(p.Shape, g.edgeNetwork(p.Shape))
	data, err := proto.MarshalOptions{Deterministic: true}.Marshal(&onnx.ModelProto{
		IrVersion:     irVersion,
		OpsetImport:   []*onnx.OperatorSetIdProto{{Version: opset}},
		ProducerName:  "jldsynth",
		Graph:         g.GraphProto,
		MetadataProps: []*onnx.StringStringEntryProto{{Key: "feature_version", Value: strconv.Itoa(p.Shape.Version)}},
	})
	if err == nil {
		_, err = w.Write(data)
	}
	return err
}

// edgeNetwork adds Level 1, and returns the edges' embeddings.
func (g *graph) edgeNetwork(s network.Shape) (embeddings string) {
	nodes := g.input("nodes", onnx.TensorProto_FLOAT, "tasks", s.Node)
	edges := g.input("edges", onnx.TensorProto_FLOAT, "edges", s.Edge)
	reverse := g.input("reverse_edges", onnx.TensorProto_FLOAT, "edges", s.Edge)
	none := g.constant("no_message", []int{1, network.Hidden}, make([]float32, network.Hidden))
	zero, one, last, end := g.index("zero", 0), g.index("one", 1), g.index("last", -1), g.index("end", math.MaxInt64)
	ends := func(h string) (producers, consumers string) { // each [edges, 64]
		return g.op("Slice", h, zero, last), g.op("Slice", h, one, end)
	}

	h := g.linear("encoder", nodes) // [tasks, 64]
	for i := range network.Layers {
		layer := fmt.Sprintf("layers.%d.", i)
		producers, consumers := ends(h)
		along := g.linear(layer+"message.1", g.dense(layer+"message.0", g.concat(1, producers, consumers, edges)))
		against := g.linear(layer+"message.1", g.dense(layer+"message.0", g.concat(1, consumers, producers, reverse)))
		messages := g.op("Add", g.concat(0, none, along), g.concat(0, against, none)) // [tasks, 64]
		h = g.op("LayerNormalization", g.op("Add", h, messages), layer+"norm.weight", layer+"norm.bias")
		g.attribute(&onnx.AttributeProto{Name: "epsilon", Type: onnx.AttributeProto_FLOAT, F: network.Eps})
	}
	producers, consumers := ends(h)
	embeddings = g.dense("edge.0", g.concat(1, producers, consumers, edges))
	g.output("edge_logits", g.linear("edge.2", g.dense("edge.1", embeddings)), "edges", 2)
	return embeddings
}

// positionNetwork adds Level 2.
func (g *graph) positionNetwork(s network.Shape, embeddings string) {
	rows := g.input("positions", onnx.TensorProto_FLOAT, "positions", s.Position)
	if s.Context > 0 {
		rows = g.concat(1, rows, g.op("Gather", embeddings, g.input("position_edges", onnx.TensorProto_INT64, "positions")))
	}
	logits := g.linear("position.2", g.dense("position.1", g.dense("position.0", rows))) // [positions, 1]
	g.output("position_logits", g.op("Squeeze", logits, g.index("column", 1)), "positions")
}

// A graph builds an ONNX graph. Its methods take and return the names of values.
type graph struct{ *onnx.GraphProto }

func (g *graph) op(kind string, inputs ...string) string {
	name := fmt.Sprintf("%s_%d", kind, len(g.Node))
	g.Node = append(g.Node, &onnx.NodeProto{Name: name, OpType: kind, Input: inputs, Output: []string{name}})
	return name
}

// attribute adds a to the latest operator.
func (g *graph) attribute(a *onnx.AttributeProto) {
	node := g.Node[len(g.Node)-1]
	node.Attribute = append(node.Attribute, a)
}

func (g *graph) concat(axis int64, inputs ...string) string {
	out := g.op("Concat", inputs...)
	g.attribute(&onnx.AttributeProto{Name: "axis", Type: onnx.AttributeProto_INT, I: axis})
	return out
}

func (g *graph) linear(layer, x string) string {
	return g.op("Gemm", x, layer+".weight", layer+".bias")
}

// dense is a linear layer with ReLU.
func (g *graph) dense(layer, x string) string { return g.op("Relu", g.linear(layer, x)) }

func (g *graph) constant(name string, dims []int, data []float32) string {
	t := &onnx.TensorProto{Name: name, DataType: int32(onnx.TensorProto_FLOAT), FloatData: data}
	for _, d := range dims {
		t.Dims = append(t.Dims, int64(d))
	}
	g.Initializer = append(g.Initializer, t)
	return name
}

// index adds a constant list of one integer.
func (g *graph) index(name string, value int64) string {
	g.Initializer = append(g.Initializer, &onnx.TensorProto{
		Name: name, DataType: int32(onnx.TensorProto_INT64), Dims: []int64{1}, Int64Data: []int64{value},
	})
	return name
}

func (g *graph) input(name string, element onnx.TensorProto_DataType, rows string, columns ...int) string {
	g.Input = append(g.Input, valueInfo(name, element, rows, columns))
	return name
}

func (g *graph) output(name, value, rows string, columns ...int) {
	g.op("Identity", value)
	g.Node[len(g.Node)-1].Output[0] = name
	g.Output = append(g.Output, valueInfo(name, onnx.TensorProto_FLOAT, rows, columns))
}

// valueInfo describes a tensor whose number of rows is only named.
func valueInfo(name string, element onnx.TensorProto_DataType, rows string, columns []int) *onnx.ValueInfoProto {
	dims := []*onnx.TensorShapeProto_Dimension{{Value: &onnx.TensorShapeProto_Dimension_DimParam{DimParam: rows}}}
	for _, c := range columns {
		dims = append(dims, &onnx.TensorShapeProto_Dimension{Value: &onnx.TensorShapeProto_Dimension_DimValue{DimValue: int64(c)}})
	}
	tensor := &onnx.TypeProto_Tensor{ElemType: int32(element), Shape: &onnx.TensorShapeProto{Dim: dims}}
	return &onnx.ValueInfoProto{Name: name, Type: &onnx.TypeProto{Value: &onnx.TypeProto_TensorType{TensorType: tensor}}}
}
