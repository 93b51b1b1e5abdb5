package main

import "testing"

func TestAmaltheaGuide(t *testing.T) { runGuide(t, "docs/guide/amalthea.md") }
