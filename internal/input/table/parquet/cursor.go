//go:build !lite

package parquet

import (
	"errors"
	"io"

	"github.com/parquet-go/parquet-go"

	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// cursor goes through the values of one column in one row group.
type cursor struct {
	column int
	leaf   *parquet.Column
	put    putter
	pages  parquet.Pages
	page   parquet.Page
	values parquet.ValueReader // of page; nil when it has no more
	buffer [256]parquet.Value
	ahead  []parquet.Value // in buffer, and valid until the next page is read
	list   []parquet.Value
}

func newCursor(column int, leaf *parquet.Column, pages parquet.Pages) *cursor {
	return &cursor{column: column, leaf: leaf, put: putterFor(leaf.Type()), pages: pages}
}

// fill makes sure that there is a value ahead, or returns io.EOF.
func (c *cursor) fill() error {
	for len(c.ahead) == 0 {
		if c.values == nil {
			page, err := c.pages.ReadPage()
			if err != nil {
				return err
			}
			parquet.Release(c.page)
			c.page, c.values = page, page.Values()
		}
		n, err := c.values.ReadValues(c.buffer[:])
		switch c.ahead = c.buffer[:n]; {
		case errors.Is(err, io.EOF):
			c.values = nil
		case err != nil:
			return err
		case n == 0:
			return io.ErrNoProgress
		}
	}
	return nil
}

// putNext stores the column's cell in the next row.
func (c *cursor) putNext(b *table.Block) error {
	if len(c.ahead) == 0 {
		if err := c.fill(); err != nil {
			return damaged(err)
		}
	}
	if c.leaf.MaxRepetitionLevel() > 0 {
		return c.putList(b)
	}
	value := &c.ahead[0]
	c.ahead = c.ahead[1:]
	return c.putValue(b, value)
}

func (c *cursor) putValue(b *table.Block, value *parquet.Value) error {
	if value.IsNull() {
		b.PutMissing(b.Rows, c.column)
		return nil
	}
	return c.put(b, c.column, value)
}

// putList gathers the values up to the start of the next row. Lists within lists come out flat.
func (c *cursor) putList(b *table.Block) error {
	c.list = c.list[:0]
	for len(c.list) == 0 || (len(c.ahead) > 0 && c.ahead[0].RepetitionLevel() > 0) {
		if len(c.list) >= table.MaxRowSize/8 {
			return table.ErrRowTooLarge
		}
		c.list, c.ahead = append(c.list, c.ahead[0].Clone()), c.ahead[1:]
		if err := c.fill(); err != nil && !errors.Is(err, io.EOF) {
			return damaged(err)
		}
	}
	if len(c.list) == 1 && c.list[0].IsNull() {
		return c.putValue(b, &c.list[0])
	}
	return b.PutList(b.Rows, c.column, len(c.list), func(i int) error { return c.putValue(b, &c.list[i]) })
}
