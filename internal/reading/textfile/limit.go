package textfile

import "fmt"

// MaxNesting bounds the depth of JSON, YAML and XML, and of the calls and event
// chains of an AMALTHEA model.
const MaxNesting = 100

// ErrNesting reports a depth over MaxNesting.
var ErrNesting = fmt.Errorf("nested deeper than the limit of %d levels", MaxNesting)

// A Limit bounds the bytes of one kind of input. Each is set so that its parser
// can refuse the worst input of that size quickly.
type Limit struct {
	Bytes int
	Of    string
}

// The limits on input. A JSONL file may hold any number of systems.
var (
	JSONLimit     = Limit{32 << 20, "one JSON system"}
	YAMLLimit     = Limit{4 << 20, "a YAML file"}
	CSVLimit      = Limit{4 << 20, "a CSV file"}
	ArchiveLimit  = Limit{64 << 20, "an archive"}
	WorkbookLimit = Limit{32 << 20, "a workbook"}
	XMLLimit      = Limit{64 << 20, "an AMALTHEA model"}
)

// Err returns the error for an input that is over s.
func (s Limit) Err() error {
	return fmt.Errorf("over the size limit of %d MiB for %s", s.Bytes>>20, s.Of)
}
