package dataset

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/parquet-go/parquet-go"
)

// groupValues is about how many tasks, chain members, JLDs and windows a row group holds.
// The writer keeps one row group in memory.
const groupValues = 1 << 19

// Write labels the records of o on every core, and streams them to w as a Parquet
// file. The file is the same at any number of threads.
func Write(ctx context.Context, w io.Writer, o Options) (*Summary, error) {
	if w == nil {
		return nil, errors.New("a dataset needs somewhere to be written")
	}
	out := newWriter(w)
	out.summary.Families = o.families()
	err := o.eachBlock(ctx, func(b block) error {
		out.summary.Dropped += b.dropped
		return out.write(b.records)
	})
	if err != nil {
		return nil, err
	}
	return out.close()
}

// A writer stores records, and sums them up.
type writer struct {
	file    *parquet.GenericWriter[row]
	summary tally
	values  int // in the open row group
}

func newWriter(w io.Writer) *writer {
	file := parquet.NewGenericWriter[row](w, parquet.Compression(&parquet.Zstd))
	return &writer{file: file, summary: tally{Summary: Summary{Version: schemaVersion}}}
}

func (w *writer) write(records []Record) error {
	var shared row
	for i, r := range records {
		if i == 0 || r.Labelled != records[i-1].Labelled {
			shared = systemRow(r.Labelled)
		}
		values := len(shared.Tasks) + len(shared.JLDs) + len(shared.Windows)
		for _, c := range shared.Chains {
			values += len(c.Tasks)
		}
		if values > groupValues {
			return fmt.Errorf("system %s has %d tasks, chain members, JLDs and windows, over the limit of %d for a record", shared.System, values, groupValues)
		}
		w.summary.add(r)
		if _, err := w.file.Write([]row{shared.with(r)}); err != nil {
			return err
		}
		if w.values += values; w.values >= groupValues {
			w.values = 0
			if err := w.file.Flush(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *writer) close() (*Summary, error) {
	summary := w.summary.result()
	families, err := json.Marshal(summary.Families)
	if err != nil {
		return nil, err
	}
	w.file.SetKeyValueMetadata(versionKey, strconv.Itoa(schemaVersion))
	w.file.SetKeyValueMetadata(familiesKey, string(families))
	w.file.SetKeyValueMetadata(droppedKey, strconv.Itoa(summary.Dropped))
	w.file.SetKeyValueMetadata(hashKey, summary.Hash)
	if err := w.file.Close(); err != nil {
		return nil, err
	}
	return summary, nil
}
