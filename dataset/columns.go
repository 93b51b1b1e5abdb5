package dataset

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/parquet-go/parquet-go"
)

// A column is a leaf of a file's schema, and the place in a row where its values go.
//
// Tools agree on a column's name and values, and on little else. They make it
// optional, widen its integers, reorder it, and wrap a list in up to two groups with
// names of their own. So columns are matched by name, and by the shape of a row.
type column struct {
	name string // such as chains.tasks
	leaf *parquet.Column
	path []step
}

// A step leads from a struct to one of its fields, and if that is a list, on to an element.
type step struct {
	field int
	// element is the least definition level at which the list has an element, or 0 for no list.
	element int
}

// match returns the columns of a schema version, in the file's order.
func match(root *parquet.Column, version int) ([]*column, error) {
	m := matcher{version: version}
	if err := m.group(root, reflect.TypeFor[row](), "", nil); err != nil {
		return nil, err
	}
	slices.SortFunc(m.columns, func(a, b *column) int { return a.leaf.Index() - b.leaf.Index() })
	return m.columns, nil
}

type matcher struct {
	version int
	columns []*column
}

// pandasIndex starts the name of a column in which pandas keeps its row numbers.
const pandasIndex = "__index_level_"

func (m *matcher) group(node *parquet.Column, t reflect.Type, prefix string, path []step) error {
	var names []string
	for i := range t.NumField() {
		f := t.Field(i)
		if since, _ := strconv.Atoi(f.Tag.Get("since")); since > m.version {
			continue
		}
		name, _, _ := strings.Cut(f.Tag.Get("parquet"), ",")
		child := node.Column(name)
		if child == nil {
			return fmt.Errorf(`column %s%s of schema version %d is missing: make datasets with "jld dataset"`, prefix, name, m.version)
		}
		if err := m.field(child, f.Type, prefix+name, append(slices.Clip(path), step{field: i})); err != nil {
			return err
		}
		names = append(names, name)
	}
	for _, child := range node.Columns() {
		if i := slices.Index(names, child.Name()); i >= 0 {
			names = slices.Delete(names, i, i+1)
		} else if !strings.HasPrefix(child.Name(), pandasIndex) {
			return fmt.Errorf("column %.80q is one too many for schema version %d", prefix+child.Name(), m.version)
		}
	}
	return nil
}

func (m *matcher) field(node *parquet.Column, t reflect.Type, name string, path []step) error {
	lists, wanted := 0, 0
	// No struct of a row has just one field, so such a group is the wrapping of a list.
	for ; ; node = node.Columns()[0] {
		if node.Repeated() {
			lists, path[len(path)-1].element = lists+1, node.MaxDefinitionLevel()
		}
		if len(node.Columns()) != 1 {
			break
		}
	}
	if t.Kind() == reflect.Slice {
		t, wanted = t.Elem(), 1
	}
	switch {
	case lists != wanted:
		return fmt.Errorf("column %s nests %d lists, not %d", name, lists, wanted)
	case t.Kind() == reflect.Struct:
		return m.group(node, t, name+".", path)
	case t.Kind() == reflect.Pointer:
		t = t.Elem()
	}
	if !node.Leaf() || !holds(node.Type(), t.Kind()) {
		return fmt.Errorf("column %s has the type %v, not %v", name, node.Type(), t)
	}
	m.columns = append(m.columns, &column{name, node, path})
	return nil
}

// holds reports whether a column of type t holds values of a kind as they are, and not
// as a decimal or a timestamp does.
func holds(t parquet.Type, kind reflect.Kind) bool {
	switch t.Kind() {
	case parquet.Boolean:
		return kind == reflect.Bool
	case parquet.Int32, parquet.Int64:
		return (kind == reflect.Int32 || kind == reflect.Int64) && strings.HasPrefix(t.String(), "INT")
	case parquet.Double:
		return kind == reflect.Float64
	case parquet.ByteArray:
		return kind == reflect.String
	}
	return false
}
