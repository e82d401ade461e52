// Package tabletest writes small tables in every format, and reads them back, for tests.
package tabletest

import (
	"bytes"
	"context"
	"errors"
	"io"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/input/table"
	"github.com/dustmap-operator/dustmap/internal/input/table/formats"
)

// File is a file in memory.
type File []byte

// Size implements [table.File].
func (f File) Size() int64 { return int64(len(f)) }

// Range implements [table.File].
func (f File) Range(_ context.Context, from, to int64) (io.ReadCloser, error) {
	return io.NopCloser(bytes.NewReader(f[min(from, to):to])), nil
}

// Content is all that a table holds.
type Content struct {
	table.Header
	Texts   [][]string
	Numbers [][]float64 // NaN for what is not a number
}

// Read reads a part of a file, in whatever format it is.
func Read(tb testing.TB, file File, part table.Part) (Content, error) {
	tb.Helper()
	in, err := table.NewInput(tb.Context(), file, part)
	tb.Cleanup(in.Close)
	if err != nil {
		return Content{}, err
	}
	reader, err := formats.Open(in, formats.Options{})
	if err != nil {
		return Content{}, err
	}
	content := Content{Header: reader.Header()}
	selection := table.Select(content.Header)
	for column := range content.Columns {
		selection.Text(column)
		selection.Number(column, table.Lenient)
	}
	for block := new(table.Block); ; content.add(block) {
		block.Reset(selection)
		if err := reader.Fetch(block); errors.Is(err, io.EOF) {
			return content, nil
		} else if err != nil {
			return content, err
		}
		if err := table.Decode(reader, block); err != nil {
			return content, err
		}
	}
}

func (c *Content) add(block *table.Block) {
	for row := range block.Rows {
		var texts []string
		for _, cell := range block.Texts(row) {
			texts = append(texts, string(cell))
		}
		c.Texts, c.Numbers = append(c.Texts, texts), append(c.Numbers, append([]float64(nil), block.Numbers(row)...))
	}
}
