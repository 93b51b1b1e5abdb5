package main

import "testing"

func TestRecipesPage(t *testing.T) { runGuide(t, "docs/reference/recipes.md") }
