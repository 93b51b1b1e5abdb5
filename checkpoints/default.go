package checkpoints

import (
	_ "embed"
	"strings"
	"sync"
)

var (
	//go:embed default.safetensors
	defaultFile string
	//go:embed fixed-priority.safetensors
	fixedPriorityFile string

	readDefault, readFixedPriority = readOnce(defaultFile), readOnce(fixedPriorityFile)
)

// Default returns the checkpoint built into the library. It is decoded once, and
// all callers share its model.
func Default() (*Checkpoint, error) { return readDefault() }

// DefaultFixedPriority is [Default] for the model that ranks the moves of the search
// under fixed priorities. It has feature version 3.
func DefaultFixedPriority() (*Checkpoint, error) { return readFixedPriority() }

// readOnce returns a function that gives each caller a copy of the checkpoint in file.
func readOnce(file string) func() (*Checkpoint, error) {
	read := sync.OnceValues(func() (*Checkpoint, error) { return Read(strings.NewReader(file)) })
	return func() (*Checkpoint, error) {
		shared, err := read()
		if err != nil {
			return nil, err
		}
		c := *shared
		return &c, nil
	}
}
