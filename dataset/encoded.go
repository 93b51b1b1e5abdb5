package dataset

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

// padding is how many values past a page's last one a writer may fill its last run with.
const padding = 1024

const oldDictionary = format.PlainDictionary //nolint:staticcheck // Deprecated, and DuckDB still writes it.

// encoded steps over an unpacked page body without decoding it, to see that it holds
// no more values than its header says. After an error it has no data left.
type encoded struct {
	data   []byte
	values int64
	err    error
}

var errBodyShort = errors.New("is damaged: its body is cut short")

func (e *encoded) fail(err error) { e.data, e.err = nil, cmp.Or(e.err, err) }

func (e *encoded) take(n int64) (taken []byte) {
	if n < 0 || n > int64(len(e.data)) {
		e.fail(errBodyShort)
		return nil
	}
	taken, e.data = e.data[:n], e.data[n:]
	return taken
}

// length takes a number of 4 bytes.
func (e *encoded) length() int64 {
	if b := e.take(4); b != nil {
		return int64(binary.LittleEndian.Uint32(b))
	}
	return 0
}

// varint takes a number of any length. It returns at most 2^40, so that products fit.
func (e *encoded) varint() int64 {
	v, n := binary.Uvarint(e.data)
	if n <= 0 {
		e.fail(errBodyShort)
		return 0
	}
	e.data = e.data[n:]
	return int64(min(v, 1<<40))
}

func (e *encoded) atMost(count, limit int64) {
	if count > limit {
		e.fail(fmt.Errorf("holds more than the %d values that it claims", e.values))
	}
}

// checkValues takes the values, and returns the bytes that decoding adds to strings.
func (e *encoded) checkValues(encoding format.Encoding) (text int64) {
	if len(e.data) == 0 {
		return 0
	}
	switch encoding {
	case format.Plain, format.ByteStreamSplit:
	case oldDictionary, format.RLEDictionary:
		width := int(e.take(1)[0])
		e.runs(int64(len(e.data)), width)
	case format.RLE:
		e.runs(e.length(), 1)
	case format.DeltaBinaryPacked, format.DeltaLengthByteArray:
		e.deltas()
	case format.DeltaByteArray:
		// Each string starts with a part of the one before.
		start := e.data
		e.deltas()
		prefixes := start[:len(start)-len(e.data)]
		if e.deltas(); e.err != nil {
			return 0
		}
		lengths, err := parquet.DeltaBinaryPacked.DecodeInt32(nil, prefixes)
		if err != nil {
			e.fail(fmt.Errorf("is damaged: %w", err))
		}
		for _, length := range lengths {
			text += int64(uint32(length))
		}
	default:
		e.fail(fmt.Errorf("has the encoding %v, which this program does not read", encoding))
	}
	return text
}

// runs takes size bytes in which each run repeats a value or packs several.
func (e *encoded) runs(size int64, width int) {
	in := encoded{data: e.take(size), values: e.values}
	for count := int64(0); len(in.data) > 0; in.atMost(count, e.values+padding) {
		switch header := in.varint(); {
		case header&1 == 1:
			count += header / 2 * 8
			in.take(min(header/2*int64(width), int64(len(in.data))))
		case header > 0:
			count += header / 2
			in.take(int64(width+7) / 8)
		}
	}
	if in.err != nil {
		e.fail(in.err)
	}
}

// deltas takes a first number, and blocks of the differences to the others.
func (e *encoded) deltas() {
	block, parts, count := e.varint(), e.varint(), e.varint()
	e.atMost(count, e.values)
	e.varint()
	if parts == 0 || block < parts {
		e.fail(errors.New("is damaged: its blocks have no room for values"))
	}
	for left := count - 1; left > 0 && e.err == nil; {
		e.varint()
		for _, width := range e.take(parts) {
			if left > 0 {
				e.take(min(block/parts*int64(width)/8, int64(len(e.data))))
				left -= block / parts
			}
		}
	}
}

func bitsOf(n int) int { return bits.Len(uint(n)) }
