package dataset

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"reflect"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

// A rowReader puts rows together from the values of their columns.
type rowReader struct {
	groups  []parquet.RowGroup // those not yet begun
	left    int64              // rows of the group that is
	cursors []cursor
}

// damaged, when deferred, turns the Parquet library's panics into errors.
func damaged(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("it is damaged: %v", cause)
	}
}

// openRows checks that a file has the columns of a schema version and is within the limits.
func openRows(r io.ReaderAt, size int64, footer *format.FileMetaData, version int) (rows *rowReader, err error) {
	defer damaged(&err)
	if len(footer.Schema) > maxSchemaNodes {
		return nil, fmt.Errorf("the schema has %d entries, over the limit of %d", len(footer.Schema), maxSchemaNodes)
	}
	file, err := parquet.OpenFile(r, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return nil, fmt.Errorf("it is damaged: %w", err)
	}
	columns, err := match(file.Root(), version)
	if err != nil {
		return nil, err
	}
	rows = &rowReader{groups: file.RowGroups()}
	for _, c := range columns {
		rows.cursors = append(rows.cursors, cursor{column: c})
	}
	return rows, checkSizes(r, size, footer, columns)
}

// next returns the next row, which must exist.
func (r *rowReader) next() (next *row, err error) {
	defer damaged(&err)
	for ; r.left == 0; r.groups = r.groups[1:] {
		r.close()
		r.left = r.groups[0].NumRows()
		for i := range r.cursors {
			c := &r.cursors[i]
			c.source, c.waiting = parquet.NewColumnChunkValueReader(r.groups[0].ColumnChunks()[c.leaf.Index()]), nil
		}
	}
	r.left--
	next, room := new(row), maxRowBytes
	for i := range r.cursors {
		if err := r.cursors[i].fill(reflect.ValueOf(next).Elem(), &room); err != nil {
			return nil, fmt.Errorf("column %s: %w", r.cursors[i].name, err)
		}
	}
	return next, nil
}

func (r *rowReader) close() {
	for i := range r.cursors {
		if c := &r.cursors[i]; c.source != nil {
			_ = c.source.Close()
			c.source = nil
		}
	}
}

// A cursor is a place in one column.
type cursor struct {
	*column
	source  parquet.ColumnChunkValueReader
	waiting []parquet.Value
	buffer  [256]parquet.Value
}

// fill stores the column's values for one row, and takes their bytes from room.
func (c *cursor) fill(row reflect.Value, room *int) error {
	var at [3]int // the index in each list, by repetition level
	for first := true; ; first = false {
		if len(c.waiting) == 0 {
			n, err := c.source.ReadValues(c.buffer[:])
			if c.waiting = c.buffer[:n]; n == 0 && !first && errors.Is(err, io.EOF) {
				return nil
			} else if n == 0 {
				return fmt.Errorf("it is damaged: %w", cmp.Or(err, io.ErrNoProgress))
			}
		}
		v := &c.waiting[0]
		level := v.RepetitionLevel()
		if level == 0 && !first {
			return nil
		}
		if level > c.leaf.MaxRepetitionLevel() || first && level > 0 {
			return errors.New("it is damaged: a value belongs to no list")
		}
		at[level]++
		clear(at[level+1:])
		if *room -= valueBytes; v.Kind() == parquet.ByteArray {
			*room -= len(v.ByteArray())
		}
		if *room < 0 {
			return fmt.Errorf("it takes the row over the limit of %d bytes", maxRowBytes)
		}
		if err := c.store(row, at[1:], v); err != nil {
			return err
		}
		c.waiting = c.waiting[1:]
	}
}

var errNull = errors.New("a value is null")

// store sets the field of a row that has the given index in each list on the way.
func (c *cursor) store(to reflect.Value, at []int, v *parquet.Value) error {
	for _, s := range c.path {
		switch to = to.Field(s.field); {
		case s.element == 0:
			continue
		case v.DefinitionLevel() == s.element-1:
			return nil // The list is empty.
		case v.DefinitionLevel() < s.element:
			return errNull
		case at[0] == to.Len():
			to.Grow(1)
			to.SetLen(at[0] + 1)
		}
		to, at = to.Index(at[0]), at[1:]
	}
	if to.Kind() == reflect.Pointer {
		if v.IsNull() {
			return nil
		}
		to.Set(reflect.New(to.Type().Elem()))
		to = to.Elem()
	}
	switch v.Kind() {
	case parquet.Boolean:
		to.SetBool(v.Boolean())
	case parquet.Int32:
		to.SetInt(int64(v.Int32()))
	case parquet.Int64:
		if to.OverflowInt(v.Int64()) {
			return fmt.Errorf("the value %d is out of range", v.Int64())
		}
		to.SetInt(v.Int64())
	case parquet.Double:
		to.SetFloat(v.Double())
	case parquet.ByteArray:
		to.SetString(string(v.ByteArray()))
	default:
		return errNull
	}
	return nil
}
