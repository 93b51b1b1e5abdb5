package dataset

import (
	"bytes"
	"encoding/binary"
	"math"
	"os"
	"runtime"
	"slices"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/jldsynth/jldsynth/internal/checking"
)

func scanBytes(data []byte) (*Summary, error) {
	return scanRecords(bytes.NewReader(data), int64(len(data)), func([]Record) error { return nil })
}

func withFooter(body, footer []byte) []byte {
	return append(binary.LittleEndian.AppendUint32(slices.Concat(body, footer), uint32(len(footer))), magic...)
}

func TestHugeClaimsAreRefusedInLittleMemory(t *testing.T) {
	good := must(os.ReadFile(versionOne))(t)
	body := good[:len(good)-8-int(binary.LittleEndian.Uint32(good[len(good)-8:]))]
	marshal := func(v any) []byte { return must(thrift.Marshal(new(thrift.CompactProtocol), v))(t) }
	footer := func(edit func(*format.FileMetaData)) []byte {
		m := must(readFooter(bytes.NewReader(good), int64(len(good))))(t)
		edit(m)
		return withFooter(body, marshal(m))
	}
	page := func(edit func(*format.PageHeader)) []byte {
		var h format.PageHeader
		must(decodeThrift(good[len(magic):], &h))(t)
		edit(&h)
		data := slices.Clone(good)
		copy(data[len(magic):], marshal(&h))
		return data
	}
	var foreign bytes.Buffer
	if err := parquet.Write(&foreign, []struct{ X int }{{1}}); err != nil {
		t.Fatal(err)
	}
	for want, data := range map[string][]byte{
		"not a Parquet file": nil,
		"cut short":          good[:len(good)/2],
		"column record of schema version 1 is missing":    foreign.Bytes(),
		"footer claims 4294967295 bytes":                  slices.Concat(good[:len(good)-8], []byte("\xff\xff\xff\xff"+magic)),
		"lists claim 2147483647 items":                    withFooter(body, []byte("\x49\xfc\xff\xff\xff\xff\x07")),
		"nests deeper":                                    withFooter(body, bytes.Repeat([]byte{0x1c}, 1<<20)),
		"claims 1099511627776 rows, but":                  footer(func(m *format.FileMetaData) { m.NumRows = 1 << 40 }),
		"row group 1 claims":                              footer(func(m *format.FileMetaData) { m.RowGroups[0].NumRows = 1 << 40 }),
		"no room for":                                     footer(func(m *format.FileMetaData) { m.RowGroups[0].Columns[3].MetaData.TotalCompressedSize = 1 << 40 }),
		"claims 1099511627776 values":                     footer(func(m *format.FileMetaData) { m.RowGroups[0].Columns[3].MetaData.NumValues = 1 << 40 }),
		"column system_id of schema version 1 is missing": footer(func(m *format.FileMetaData) { m.Schema[2].Name = "other" }),
		"do not match its hash":                           footer(func(m *format.FileMetaData) { m.NumRows--; m.RowGroups[0].NumRows-- }),
		`schema version "3"`:                              footer(func(m *format.FileMetaData) { m.KeyValueMetadata = []format.KeyValue{{Key: versionKey, Value: "3"}} }),
		"claims 2147483647 bytes":                         page(func(h *format.PageHeader) { h.UncompressedPageSize = math.MaxInt32 }),
		"claims 2147483647 values":                        page(func(h *format.PageHeader) { h.DataPageHeaderV2.V.NumValues = math.MaxInt32 }),
	} {
		path := save(t, data)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := Read(path)
		runtime.ReadMemStats(&after)
		checking.ErrorHas(t, err, want)
		checking.ErrorHas(t, err, path)
		if used := after.TotalAlloc - before.TotalAlloc; used > 32<<20 {
			t.Errorf("%s: allocated %d bytes", want, used)
		}
	}
}

func TestADamagedByteNeverChangesARecord(t *testing.T) {
	data := must(os.ReadFile(versionOne))(t)
	want, refused := must(scanBytes(data))(t), 0
	for at := 0; at < len(data); at += 29 {
		data[at] ^= 1 << (at % 8)
		if got, err := scanBytes(data); err != nil {
			refused++
		} else if got.Hash != want.Hash {
			t.Fatalf("byte %d changed the records", at)
		}
		data[at] ^= 1 << (at % 8)
	}
	if refused == 0 {
		t.Error("no damage was noticed")
	}
}

func FuzzRead(f *testing.F) {
	f.Add(must(os.ReadFile(versionOne))(f))
	f.Add(must(os.ReadFile(versionTwo))(f))
	f.Add(must(os.ReadFile(duckDBCopy))(f))
	f.Fuzz(func(t *testing.T, data []byte) {
		if summary, err := scanBytes(data); err == nil && !summary.NoMetadata && !bytes.Contains(data, []byte(summary.Hash)) {
			t.Errorf("accepted records with the hash %s, which the file does not hold", summary.Hash)
		}
	})
}
