// Package models is the one list of the models of dust.
package models

import (
	"io"

	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian"
)

// FormatVersion is the newest version of a stored map.
const FormatVersion = gaussian.FormatVersion

// New returns the model that the task's spec names.
func New(task *fit.Task) fit.Model { return gaussian.New(task) }

// Decode reads what [fit.Map.Encode] wrote.
func Decode(r io.Reader) (fit.Map, error) { return gaussian.Decode(r) }
