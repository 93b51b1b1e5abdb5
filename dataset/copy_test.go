package dataset

import (
	"bytes"
	"encoding/binary"
	"io"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"
	"github.com/parquet-go/parquet-go/format"

	"github.com/jldsynth/jldsynth/internal/checking"
)

var codecs = []compress.Codec{&parquet.Uncompressed, &parquet.Snappy, &parquet.Gzip, &parquet.Brotli, &parquet.Zstd, &parquet.Lz4Raw}

// copyAs writes records with no metadata, as another tool would: each column's type and
// tag pass through change, and then the rows through edit.
func copyAs(t *testing.T, records []Record, change func(*reflect.StructField), edit func(*row), options ...parquet.WriterOption) string {
	t.Helper()
	var retype func(reflect.Type) reflect.Type
	retype = func(from reflect.Type) reflect.Type {
		if from.Kind() == reflect.Slice {
			return reflect.SliceOf(retype(from.Elem()))
		} else if from.Kind() != reflect.Struct {
			return from
		}
		var fields []reflect.StructField
		for f := range from.Fields() {
			f.Type = retype(f.Type)
			change(&f)
			fields = append(fields, f)
		}
		slices.Reverse(fields)
		return reflect.StructOf(fields)
	}
	var file bytes.Buffer
	to := retype(reflect.TypeFor[row]())
	w := parquet.NewWriter(&file, append(options, parquet.SchemaOf(reflect.New(to).Interface()))...)
	for _, r := range records {
		from, copied := systemRow(r.Labelled).with(r), reflect.New(to)
		edit(&from)
		assign(copied.Elem(), reflect.ValueOf(from))
		if err := w.Write(copied.Interface()); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return save(t, file.Bytes())
}

func assign(to, from reflect.Value) {
	switch {
	case to.Kind() == reflect.Struct:
		for f, v := range to.Fields() {
			assign(v, from.FieldByName(f.Name))
		}
	case to.Kind() == reflect.Slice:
		to.Set(reflect.MakeSlice(to.Type(), from.Len(), from.Len()))
		for i := range from.Len() {
			assign(to.Index(i), from.Index(i))
		}
	case from.CanConvert(to.Type()):
		to.Set(from.Convert(to.Type()))
	case to.Kind() == reflect.Pointer && from.CanConvert(to.Type().Elem()):
		to.Set(reflect.New(to.Type().Elem()))
		assign(to.Elem(), from)
	}
}

func retag(f *reflect.StructField, from, to string) {
	f.Tag = reflect.StructTag(strings.Replace(string(f.Tag), from, to, 1))
}

func TestCopiesByOtherToolsRead(t *testing.T) {
	want := append(must(Read(versionOne))(t).Records, everyField(t)...)
	changes := []func(*reflect.StructField){
		func(f *reflect.StructField) { retag(f, ",list", "") },
		func(f *reflect.StructField) { retag(f, ",dict", ",delta") },
		func(f *reflect.StructField) {
			if f.Type.Kind() != reflect.Slice && f.Type.Kind() != reflect.Pointer {
				f.Type = reflect.PointerTo(f.Type)
			}
		},
		func(f *reflect.StructField) {
			if f.Type.Kind() == reflect.Int32 {
				f.Type = reflect.TypeFor[int64]()
			} else if f.Type.Kind() == reflect.Int64 && !strings.Contains(string(f.Tag), "since") {
				f.Tag = f.Tag[:len(f.Tag)-1] + `,delta"`
			}
		},
	}
	for i := range 2 * len(codecs) {
		path := copyAs(t, want, changes[i%len(changes)], func(*row) {}, parquet.Compression(codecs[i/2]),
			parquet.DataPageVersion(1+i/len(changes)%2), parquet.MaxRowsPerRowGroup(9), parquet.PageBufferSize(512))
		if got := must(Read(path))(t); got.Hash != hashOf(want) || len(got.Families) == 0 {
			t.Errorf("copy %d holds other records, or no periods", i)
		}
	}
	if summary, failures, err := Verify(t.Context(), duckDBCopy); err != nil || failures != nil || summary.Records == 0 || summary.Version != 1 {
		t.Errorf("got %+v, %v, %v", summary, failures, err)
	}
}

func TestARefusalNamesTheColumn(t *testing.T) {
	for want, to := range map[string]reflect.StructField{
		"column tasks.wcet has the type DOUBLE":              {Name: "WCET", Type: reflect.TypeFor[float64](), Tag: `parquet:"wcet"`},
		"column tasks.wcet has the type TIMESTAMP":           {Name: "WCET", Type: reflect.TypeFor[int64](), Tag: `parquet:"wcet,timestamp"`},
		"column tasks.jitter of schema version 2 is missing": {Name: "Jitter", Type: reflect.TypeFor[int64](), Tag: `parquet:"-"`},
		"column periods nests 0 lists":                       {Name: "Periods", Type: reflect.TypeFor[int64](), Tag: `parquet:"periods"`},
		"row 1: column latency: a value is null":             {Name: "Latency", Type: reflect.TypeFor[int64](), Tag: `parquet:"latency,optional"`},
		`column "windows" is one too many`:                   {Name: "Scheduler", Type: reflect.TypeFor[string](), Tag: `parquet:"-"`},
		"column system_id does not match":                    {},
	} {
		change := func(f *reflect.StructField) {
			if f.Name == to.Name || to.Name == "Scheduler" && f.Name != "Windows" && f.Tag.Get("since") != "" {
				f.Type, f.Tag = to.Type, to.Tag
			}
		}
		_, err := Read(copyAs(t, everyField(t), change, func(r *row) { r.Latency, r.Tasks[0].WCET = 0, 1 }))
		checking.ErrorHas(t, err, want)
	}
}

func TestABodyIsHeldToItsHeader(t *testing.T) {
	check := func(data []byte, codec format.CompressionCodec, p page, want string) {
		t.Helper()
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := new(body).check(io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))), codec, p)
		runtime.ReadMemStats(&after)
		checking.ErrorHas(t, err, want)
		if used := after.TotalAlloc - before.TotalAlloc; used > 24<<20 {
			t.Errorf("%v, %v: allocated %d bytes", codec, p.encoding, used)
		}
	}
	zeros := make([]byte, 32<<20)
	for _, c := range codecs[1:] {
		check(must(c.Encode(nil, zeros))(t), c.CompressionCodec(), page{size: 100, packed: true}, "the 100 bytes that it claims")
	}
	run := append(binary.AppendUvarint(nil, 1<<31), 1)
	sized := append(binary.LittleEndian.AppendUint32(nil, uint32(len(run))), run...)
	few, many := []byte{128, 1, 4, 1, 0}, append(binary.AppendUvarint([]byte{128, 1, 4}, 1<<30), 0)
	for _, c := range []struct {
		page
		data []byte
	}{
		{page{levels: 1, widths: []int{1}}, sized},
		{page{levelSizes: []int64{0, int64(len(run))}, widths: []int{0, 1}}, run},
		{page{encoding: format.RLE}, sized},
		{page{encoding: format.RLEDictionary}, append([]byte{1}, run...)},
		{page{encoding: format.DeltaBinaryPacked}, many},
		{page{encoding: format.DeltaLengthByteArray}, many},
		{page{encoding: format.DeltaByteArray}, append(few, many...)},
	} {
		c.values = 10
		check(c.data, format.Uncompressed, c.page, "holds more than the 10 values")
	}
}
