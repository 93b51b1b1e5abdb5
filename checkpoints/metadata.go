package checkpoints

import (
	"encoding/json"
	"fmt"
)

// Metadata tells how a model was trained.
type Metadata struct {
	Settings Settings `json:"settings"`
	// PeriodFamilies lists the sets of periods, in nanoseconds, that the model
	// has seen, those of a checkpoint that it was fine-tuned from included.
	PeriodFamilies [][]int64 `json:"period_families"`
	Dataset        Dataset   `json:"dataset"`
	Metrics        Metrics   `json:"metrics"`
}

// Settings is what, with the dataset, decides the weights.
type Settings struct {
	Epochs         int     `json:"epochs"`
	PositionEpochs int     `json:"position_epochs"`
	LearningRate   float64 `json:"learning_rate"`
	Seed           uint64  `json:"seed"`
	// KeepLast is set when the weights are those of the last epoch, and not the best.
	KeepLast bool `json:"keep_last,omitempty"`
	// Init is the SHA-256 of the checkpoint that training began from, if any.
	Init string `json:"init,omitempty"`
}

// Dataset identifies the records that a model was trained and validated on,
// however many files they came in.
type Dataset struct {
	Hash    string `json:"hash"`
	Records int    `json:"records"`
}

// Metrics is how the kept weights did on the held-out systems.
type Metrics struct {
	Edges     LevelMetrics `json:"edges"`
	Positions LevelMetrics `json:"positions"`
}

// LevelMetrics describes the best epoch of one network. Epoch 0 means that no
// epoch improved on the weights that training began from.
type LevelMetrics struct {
	Epoch    int     `json:"epoch"`
	Loss     float64 `json:"loss"`
	Accuracy float64 `json:"accuracy"`
}

// fields maps the keys of the file's metadata to where their JSON values go.
func (m *Metadata) fields() map[string]any {
	return map[string]any{
		"settings":        &m.Settings,
		"period_families": &m.PeriodFamilies,
		"dataset":         &m.Dataset,
		"metrics":         &m.Metrics,
	}
}

func (m *Metadata) encode() (map[string]string, error) {
	text := map[string]string{}
	for key, field := range m.fields() {
		value, err := json.Marshal(field)
		if err != nil {
			return nil, fmt.Errorf("metadata %s: %w", key, err)
		}
		text[key] = string(value)
	}
	return text, nil
}

func (m *Metadata) decode(text map[string]string) error {
	for key, field := range m.fields() {
		if err := json.Unmarshal([]byte(text[key]), field); err != nil {
			return fmt.Errorf("metadata %s: %w", key, err)
		}
	}
	return nil
}
