package star

import (
	"context"
	"fmt"
)

// Source is a catalog that can be read any number of times, whole or in parts.
type Source interface {
	// Describe says what the catalog holds, as far as is known without reading it through.
	Describe() Description

	// Segments divides the catalog into parts that hold each row once. The division depends on the
	// catalog alone, so it is the same in every process.
	Segments() []Segment

	// Scan reads the given segments on up to workers goroutines, and hands their stars to visit in
	// batches, in no particular order. It stops at the first error.
	Scan(ctx context.Context, segments []Segment, workers int, visit Visitor) error
}

// Visitor receives a batch, which it may change but not keep. Calls with the same worker, which is
// in [0, workers), never overlap.
type Visitor func(worker int, batch *Batch) error

// Batch is a run of rows: the stars, and a count of the rows that gave none.
type Batch struct {
	Stars   []Star
	Skipped Skips
	// AtRowLimit marks one batch of each file that an archive cut at its limit on rows.
	AtRowLimit bool
	// Size is this batch's part of the Size of its segment, for progress.
	Size int64
}

// Segment is the unit of sharding, of checkpoints and of refits: a file, or part of one.
type Segment struct {
	// File names the file, without credentials.
	File string `json:"file"`
	// Version changes whenever the file's content does. It is empty if the source cannot tell.
	Version string `json:"version,omitempty"`
	// Index counts the segments of one file from zero.
	Index int `json:"index"`
	// Size is the work in the segment, in a unit common to the source: bytes, or simulated stars.
	Size int64 `json:"size"`
}

// Description is what a catalog holds.
type Description struct {
	// Dims is 2 or 3.
	Dims int `json:"dims"`
	// Format names the table format.
	Format string `json:"format,omitempty"`
	// Columns maps each role, named as in a manifest, to the column that fills it.
	Columns map[string]string `json:"columns,omitempty"`
	// DistanceUnit is the unit, given or detected, of the catalog's lengths. Stars are always in pc.
	DistanceUnit string `json:"distanceUnit,omitempty"`
	// Offsets lists the roles whose lower and upper columns hold errors down and up, not bounds.
	Offsets []string `json:"offsets,omitempty"`
	// Corrections lists what is done to the columns that the first release of the reader did not do.
	// Stored results of a catalog are current only while these stay the same.
	Corrections []string `json:"corrections,omitempty"`
	// Band is the photometric band that the name of the extinction column implies, if any.
	Band string `json:"band,omitempty"`
	// HasIDs tells whether keys come from ids rather than positions.
	HasIDs bool `json:"hasIDs,omitempty"`
	// Notes say what was detected rather than given.
	Notes []string `json:"notes,omitempty"`
	// Warnings are reasons to doubt the catalog, each with what to try.
	Warnings []string `json:"warnings,omitempty"`
}

// RowLimitWarning is for a catalog in which that many files were cut at an archive's limit on rows.
// It is empty for none.
func RowLimitWarning(files int64) string {
	if files == 0 {
		return ""
	}
	what := "this table"
	if files > 1 {
		what = fmt.Sprint(files, " of these tables")
	}
	return "the archive cut " + what + " at its limit on rows, so stars are missing: " +
		"raise the limit (MAXREC, or -out.max in VizieR), or split the query into parts"
}
