package dataset

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"

	"github.com/parquet-go/parquet-go/format"
)

// Read loads the records of one or more files, which may be shards or different
// datasets. The result does not depend on the order of the files, but for the
// order of Families. Read takes a file that another tool has copied, and refuses a
// damaged one; it does not verify the JLDs.
func Read(paths ...string) (*Dataset, error) {
	if len(paths) == 0 {
		return nil, errors.New("no dataset given")
	}
	d := &Dataset{}
	var systems [][]Record
	for _, path := range paths {
		summary, err := scan(path, func(records []Record) error {
			systems = append(systems, records)
			return nil
		})
		if err != nil {
			return nil, err
		}
		d.Families = addFamilies(d.Families, summary.Families)
	}
	slices.SortStableFunc(systems, func(a, b []Record) int {
		return cmp.Or(cmp.Compare(a[0].Number, b[0].Number), cmp.Compare(a[0].ID, b[0].ID), cmp.Compare(a[0].Labeller, b[0].Labeller))
	})
	d.Records = slices.Concat(systems...)
	d.Hash = hashOf(d.Records)
	return d, nil
}

// scan visits the records of a file, one system at a time. Its errors name the
// file.
func scan(path string, visit func([]Record) error) (*Summary, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	summary, err := scanFile(f, visit)
	if err != nil {
		return nil, fmt.Errorf("dataset %s: %w", path, err)
	}
	return summary, nil
}

func scanFile(f *os.File, visit func([]Record) error) (*Summary, error) {
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, errors.New("it is not a regular file")
	}
	return scanRecords(f, info.Size(), visit)
}

func scanRecords(r io.ReaderAt, size int64, visit func([]Record) error) (*Summary, error) {
	footer, err := readFooter(r, size)
	if err != nil {
		return nil, err
	}
	var t tally
	if t.Summary, err = readMetadata(footer); err != nil {
		return nil, err
	}
	rows, err := openRows(r, size, footer, t.Version)
	if err != nil {
		return nil, err
	}
	defer rows.close()
	g := grouper{visit: visit}
	for n := range footer.NumRows {
		var record Record
		next, err := rows.next()
		if err == nil {
			record, err = g.record(next)
		}
		if err == nil && t.NoMetadata && record.Labelled != t.digest.last && record.ID != systemID(record.System) {
			err = errors.New("column system_id does not match the tasks and chains: the file is damaged or was edited")
		}
		if err != nil {
			return nil, fmt.Errorf("row %d: %w", n+1, err)
		}
		t.add(record)
		if err := g.add(record); err != nil {
			return nil, err
		}
	}
	summary := t.result()
	if summary.Hash != t.Hash && !t.NoMetadata {
		return nil, errors.New("its records do not match its hash: it is damaged or was edited")
	}
	return summary, g.flush()
}

// readMetadata returns the part of a summary that the footer stores.
func readMetadata(footer *format.FileMetaData) (s Summary, err error) {
	values := map[string]string{}
	for _, pair := range footer.KeyValueMetadata {
		values[pair.Key] = pair.Value
	}
	version, ok := values[versionKey]
	if !ok {
		// Most tools leave the metadata out of a copy, so the columns must tell.
		s.Version, s.NoMetadata = 1, true
		if slices.ContainsFunc(footer.Schema, func(e format.SchemaElement) bool { return e.Name == "scheduler" }) {
			s.Version = 2
		}
		return s, nil
	}
	if s.Version, err = strconv.Atoi(version); err != nil || s.Version < 1 || s.Version > schemaVersion {
		return s, fmt.Errorf("it has schema version %.20q, and this program reads versions 1 to %d", version, schemaVersion)
	}
	s.Hash = values[hashKey]
	if err := json.Unmarshal([]byte(values[familiesKey]), &s.Families); err != nil {
		return s, fmt.Errorf("the metadata %s is damaged: %w", familiesKey, err)
	}
	if s.Dropped, err = strconv.Atoi(values[droppedKey]); err != nil {
		return s, fmt.Errorf("the metadata %s is not a number", droppedKey)
	}
	return s, nil
}
