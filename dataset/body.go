package dataset

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"
)

// A page is what a page's header says of its body.
type page struct {
	values, size int64
	encoding     format.Encoding
	// In a data page of version 1, levels counts the lists of levels that start the
	// unpacked body. In version 2 they are not packed, and have the sizes levelSizes.
	levels     int
	levelSizes []int64
	packed     bool
	// widths holds the bits of a level, for each list.
	widths []int
}

func describePage(h *format.PageHeader, leaf *parquet.Column) (page, error) {
	p := page{size: int64(h.UncompressedPageSize), packed: true}
	for i, most := range []int{leaf.MaxRepetitionLevel(), leaf.MaxDefinitionLevel()} {
		v1, v2 := &h.DataPageHeader.V, &h.DataPageHeaderV2.V
		switch encoding := []format.Encoding{v1.RepetitionLevelEncoding, v1.DefinitionLevelEncoding}[i]; {
		case h.Type == format.DataPageV2:
			p.levelSizes = append(p.levelSizes, int64([]int32{v2.RepetitionLevelsByteLength, v2.DefinitionLevelsByteLength}[i]))
			p.widths = append(p.widths, bitsOf(most))
		case h.Type != format.DataPage || most == 0:
		case encoding != format.RLE:
			return p, fmt.Errorf("has levels in the encoding %v, which this program does not read", encoding)
		default:
			p.levels, p.widths = p.levels+1, append(p.widths, bitsOf(most))
		}
	}
	switch v2 := &h.DataPageHeaderV2.V; h.Type {
	case format.DataPage:
		p.values, p.encoding = int64(h.DataPageHeader.V.NumValues), h.DataPageHeader.V.Encoding
	case format.DataPageV2:
		p.values, p.encoding, p.packed = int64(v2.NumValues), v2.Encoding, !v2.IsCompressed.Valid || v2.IsCompressed.V
		if v2.NumNulls < 0 || v2.NumNulls > v2.NumValues {
			return p, fmt.Errorf("claims %d nulls among %d values", v2.NumNulls, v2.NumValues)
		}
	case format.DictionaryPage:
		p.values, p.encoding = int64(h.DictionaryPageHeader.V.NumValues), h.DictionaryPageHeader.V.Encoding
		if p.encoding == oldDictionary {
			p.encoding = format.Plain
		}
	default:
		return p, fmt.Errorf("has the type %v, which this program does not read", h.Type)
	}
	return p, nil
}

// A body holds the memory for checking page bodies. The Parquet library would unpack
// one to any size, and repeat a value as often as it says.
type body struct {
	stored, unpacked []byte
	zstd             *zstd.Decoder
}

// check holds the body in r to its header, and returns the bytes that decoding it takes.
func (b *body) check(r *io.SectionReader, codec format.CompressionCodec, p page) (int64, error) {
	if p.values > maxHeldBytes/valueBytes {
		return 0, fmt.Errorf("claims %d values, and the limit is %d", p.values, maxHeldBytes/valueBytes)
	}
	b.stored = slices.Grow(b.stored[:0], int(r.Size()))[:r.Size()]
	if _, err := io.ReadFull(r, b.stored); err != nil {
		return 0, fmt.Errorf("cannot be read: %w", err)
	}
	rest, size := encoded{data: b.stored, values: p.values}, p.size
	for i, length := range p.levelSizes {
		if size -= length; p.widths[i] > 0 {
			rest.runs(length, p.widths[i])
		} else {
			rest.take(length)
		}
	}
	if rest.err == nil && p.packed && codec != format.Uncompressed && len(rest.data) > 0 {
		var err error
		if rest.data, err = b.unpack(rest.data, codec, max(size, 0)); err != nil {
			return 0, err
		}
	}
	for _, width := range p.widths[:p.levels] {
		rest.runs(rest.length(), width)
	}
	text := rest.checkValues(p.encoding)
	return max(p.size, r.Size()) + p.values*valueBytes + text, rest.err
}

// unpack returns what data holds, unless that is over size bytes.
func (b *body) unpack(data []byte, codec format.CompressionCodec, size int64) (out []byte, err error) {
	b.unpacked = slices.Grow(b.unpacked[:0], int(size)+1)
	out, n := b.unpacked[:size+1:size+1], 0
	switch codec {
	case format.Snappy:
		if n, err = snappy.DecodedLen(data); err == nil && int64(n) <= size {
			_, err = snappy.Decode(out, data)
		}
	case format.Lz4Raw:
		n, err = lz4.UncompressBlock(data, out)
	case format.Gzip:
		var r *gzip.Reader
		if r, err = gzip.NewReader(bytes.NewReader(data)); err == nil {
			n, err = readAtMost(r, out)
		}
	case format.Brotli:
		n, err = readAtMost(brotli.NewReader(bytes.NewReader(data)), out)
	case format.Zstd:
		if b.zstd == nil {
			if b.zstd, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true)); err != nil {
				return nil, err
			}
		}
		out, err = b.zstd.DecodeAll(data, out[:0])
		n = len(out)
	default:
		return nil, fmt.Errorf("is packed with %v, which this program does not read", codec)
	}
	if int64(n) > size || errors.Is(err, zstd.ErrDecoderSizeExceeded) {
		return nil, fmt.Errorf("unpacks to more than the %d bytes that it claims", size)
	}
	if err != nil {
		return nil, fmt.Errorf("does not unpack to the %d bytes that it claims: %w", size, err)
	}
	return out[:n], nil
}

// readAtMost reads until r ends or out is full.
func readAtMost(r io.Reader, out []byte) (n int, err error) {
	for err == nil && n < len(out) {
		var read int
		read, err = r.Read(out[n:])
		n += read
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return n, err
}
