package labels_test

import (
	"testing"

	"github.com/jldsynth/jldsynth/generate"
	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/labels"
)

func BenchmarkFallback(b *testing.B) {
	for _, periods := range []string{"5,10,20,40,80", "1,2,5,10,20,50,100,200,1000"} {
		b.Run(periods, func(b *testing.B) {
			family, err := reading.ParsePeriods(periods)
			if err != nil {
				b.Fatal(err)
			}
			recipe := generate.Paper()
			recipe.Families = append(recipe.Families[:0], family)
			for i := 0; b.Loop(); i++ {
				s, err := recipe.System(generate.Training, 1, i)
				if err != nil {
					b.Fatal(err)
				}
				if _, err := labels.Fallback(b.Context(), s, 1); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
