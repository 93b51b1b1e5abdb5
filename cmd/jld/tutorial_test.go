package main

import "testing"

func TestTutorial(t *testing.T) { runGuide(t, "docs/guide/tutorial.md") }
