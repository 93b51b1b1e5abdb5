package dataset

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go/format"
)

// The Parquet library allocates whatever a file claims, so this file holds every
// header to the file's size and to these limits first, and body.go holds each page's
// body to its header. The limits are above what Write makes, and leave room for the
// large pages of other tools.
const (
	maxFooterBytes = 16 << 20
	// maxFooterItems counts the elements of all lists in the footer.
	maxFooterItems = 1_000_000
	maxNesting     = 16
	maxSchemaNodes = 200
	maxHeaderBytes = 4 << 10
	maxPageBytes   = 128 << 20
	// maxHeldBytes is for the pages that a reader holds at once, decoded: the
	// dictionary and the largest other page of each column of a row group.
	maxHeldBytes = 1 << 30
	// valueBytes is the most that one decoded value takes, without the text of a string.
	valueBytes = 10
	// maxRowBytes is for one row, counted in the same way.
	maxRowBytes = 16 * valueBytes * groupValues
)

const magic = "PAR1"

// readFooter returns a Parquet file's description of itself.
func readFooter(r io.ReaderAt, size int64) (*format.FileMetaData, error) {
	var head [len(magic)]byte
	var tail [4 + len(magic)]byte
	if _, err := r.ReadAt(head[:], 0); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	} else if string(head[:]) != magic {
		return nil, errors.New(`it is not a Parquet file: make datasets with "jld dataset"`)
	}
	if _, err := r.ReadAt(tail[:], size-int64(len(tail))); err != nil || string(tail[4:]) != magic {
		return nil, errors.New("it is cut short: the Parquet footer is missing")
	}
	length := int64(binary.LittleEndian.Uint32(tail[:]))
	if length > maxFooterBytes || length > size-int64(len(head)+len(tail)) {
		return nil, fmt.Errorf("the footer claims %d bytes, but the file has %d and the limit is %d", length, size, maxFooterBytes)
	}
	data := make([]byte, length)
	if _, err := r.ReadAt(data, size-int64(len(tail))-length); err != nil {
		return nil, err
	}
	var footer format.FileMetaData
	if _, err := decodeThrift(data, &footer); err != nil {
		return nil, fmt.Errorf("the footer is damaged: %w", err)
	}
	return &footer, nil
}

// checkSizes holds every row group and page to the limits. columns are the file's.
func checkSizes(r io.ReaderAt, size int64, footer *format.FileMetaData, columns []*column) error {
	g := guard{r: r, size: size, at: int64(len(magic))}
	var rows int64
	for i, group := range footer.RowGroups {
		if group.NumRows < 0 || group.NumRows > maxFileRecords {
			return fmt.Errorf("row group %d claims %d rows, and the limit is %d", i+1, group.NumRows, maxFileRecords)
		}
		rows, g.held = rows+group.NumRows, 0
		for _, c := range columns {
			if err := g.checkColumn(c, &group.Columns[c.leaf.Index()].MetaData); err != nil {
				return fmt.Errorf("row group %d, column %s: %w", i+1, c.name, err)
			}
		}
	}
	if rows != footer.NumRows || rows > maxFileRecords {
		return fmt.Errorf("the footer claims %d rows, but its row groups have %d and the limit is %d", footer.NumRows, rows, maxFileRecords)
	}
	return nil
}

// A guard walks the pages of a file from front to back.
type guard struct {
	r        io.ReaderAt
	size, at int64
	// held is the bytes that the row group's pages so far take at once, and largest those
	// of the column's largest data page.
	held, largest int64
	// left counts the values that the column has yet to hold.
	left   int64
	buffer [maxHeaderBytes]byte
	body   body
}

func (g *guard) checkColumn(c *column, m *format.ColumnMetaData) error {
	start := m.DataPageOffset
	if m.DictionaryPageOffset != 0 {
		start = m.DictionaryPageOffset
	}
	if start < g.at || m.TotalCompressedSize < 0 || m.TotalCompressedSize > g.size-start {
		return fmt.Errorf("it claims %d bytes from byte %d, which the file has no room for", m.TotalCompressedSize, start)
	}
	g.largest, g.left = 0, m.NumValues
	for g.at = start; g.at < start+m.TotalCompressedSize; {
		if err := g.checkPage(c, m.Codec, start+m.TotalCompressedSize); err != nil {
			return fmt.Errorf("the page at byte %d %w", g.at, err)
		}
	}
	if g.left != 0 {
		return fmt.Errorf("it claims %d values, but its pages have %d", m.NumValues, m.NumValues-g.left)
	}
	return nil
}

// checkPage steps over one page of a column that ends at end.
func (g *guard) checkPage(c *column, codec format.CompressionCodec, end int64) error {
	data := g.buffer[:min(maxHeaderBytes, end-g.at)]
	if _, err := g.r.ReadAt(data, g.at); err != nil {
		return fmt.Errorf("cannot be read: %w", err)
	}
	var h format.PageHeader
	length, err := decodeThrift(data, &h)
	if err != nil {
		return fmt.Errorf("is damaged: %w", err)
	}
	for _, size := range []int32{h.CompressedPageSize, h.UncompressedPageSize} {
		if size < 0 || size > maxPageBytes {
			return fmt.Errorf("claims %d bytes, and the limit is %d", size, maxPageBytes)
		}
	}
	p, err := describePage(&h, c.leaf)
	if err != nil {
		return err
	}
	if p.values < 0 || p.values > g.left {
		return fmt.Errorf("claims %d values, but its column has %d left", p.values, g.left)
	}
	next := g.at + int64(length) + int64(h.CompressedPageSize)
	if next > end {
		return errors.New("runs past the end of its column")
	}
	decoded, err := g.body.check(io.NewSectionReader(g.r, g.at+int64(length), int64(h.CompressedPageSize)), codec, p)
	if err != nil {
		return err
	}
	if h.Type == format.DictionaryPage {
		g.held += decoded
	} else {
		g.held, g.largest, g.left = g.held+max(decoded-g.largest, 0), max(g.largest, decoded), g.left-p.values
	}
	if g.held > maxHeldBytes {
		return fmt.Errorf("takes its row group over the limit of %d bytes", maxHeldBytes)
	}
	g.at = next
	return nil
}
