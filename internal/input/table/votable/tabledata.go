package votable

import (
	"bytes"
	"fmt"
	"io"

	"github.com/dustmap-operator/dustmap/internal/input/table"
	"github.com/dustmap-operator/dustmap/internal/input/table/bigendian"
)

func (r *reader) readTableRow(b *table.Block) error {
	name, err := r.markup.nextTag(false)
	switch {
	case err != nil:
		return err
	case string(name) == "/TABLEDATA", string(name) == "/DATA": // the latter after <TABLEDATA/>
		return io.EOF
	case string(name) != "TR":
		return r.unexpected("<TR>")
	}
	r.markup.text = r.markup.text[:0] // it gathers the whole row, which is how its size is limited
	for column := range r.fields {
		cell, err := r.readCell(b.Slots[column].Used())
		if err == nil && b.Slots[column].Used() {
			err = r.fields[column].putText(b, column, cell)
		}
		if err != nil {
			return err
		}
	}
	return r.expect("/TR", false)
}

func (r *reader) readCell(keep bool) ([]byte, error) {
	if err := r.expect("TD", false); err != nil || r.markup.isEmptyElement() {
		return nil, err
	}
	start := len(r.markup.text)
	if err := r.expect("/TD", keep); err != nil {
		return nil, err
	}
	return bytes.TrimSpace(r.markup.text[start:]), nil
}

func (r *reader) expect(want string, keep bool) error {
	name, err := r.markup.nextTag(keep)
	if err == nil && string(name) != want {
		return r.unexpected("<" + want + ">")
	}
	return err
}

func (r *reader) unexpected(want string) error {
	return fmt.Errorf("the VOTable is damaged: it has the tag %.40q where a table of %d columns needs %s", r.markup.tag, len(r.fields), want)
}

func (f *field) putText(b *table.Block, column int, cell []byte) error {
	switch {
	case len(cell) == 0 || string(cell) == f.nullText:
		b.PutMissing(b.Rows, column)
	case f.Type == bigendian.Logical && f.count == 1 && !f.variable:
		bigendian.PutLogical(b, b.Rows, column, cell[0])
	default:
		return b.PutText(b.Rows, column, b.Keep(cell))
	}
	return nil
}
