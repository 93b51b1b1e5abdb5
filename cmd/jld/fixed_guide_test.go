package main

import "testing"

func TestFixedPrioritiesGuide(t *testing.T) { runGuide(t, "docs/guide/fixed-priorities.md") }
