package catalog

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/input/source"
	"github.com/dustmap-operator/dustmap/internal/input/table"
	"github.com/dustmap-operator/dustmap/internal/input/table/formats"
)

// files are the tables of a catalog, in the order of their names.
type files struct {
	list    []*source.File
	options formats.Options
}

func newFiles(spec v1alpha1.Catalog, list ...*source.File) files {
	return files{list: list, options: formats.Options{Format: string(spec.Format), Table: choiceOf(spec.Table)}}
}

func listFiles(ctx context.Context, spec v1alpha1.Catalog, dir string) (files, error) {
	if spec.URL == "" {
		return files{}, fault.Inputf("the catalog has no url; name a table of stars")
	}
	list, err := source.List(ctx, spec.URL, dir)
	if err != nil {
		return files{}, err
	}
	slices.SortFunc(list, func(a, b *source.File) int { return cmp.Compare(a.Name, b.Name) })
	f := newFiles(spec, list...)
	f.options.Description, err = descriptionInReadMe(ctx, spec, dir, list[0].Name)
	return f, err
}

// only narrows the files to one.
func (f files) only(file *source.File) files {
	return files{list: []*source.File{file}, options: f.options}
}

// leading narrows the files to the first few.
func (f files) leading(most int) files {
	return files{list: f.list[:min(len(f.list), most)], options: f.options}
}

// openTable is a part of a file, with its header read.
type openTable struct {
	table.Reader
	name string
	in   *table.Input
}

func (f files) open(ctx context.Context, file *source.File, part table.Part) (*openTable, error) {
	in, err := table.NewInput(ctx, file, part)
	t := &openTable{name: file.Name, in: in}
	if err == nil {
		t.Reader, err = formats.Open(in, f.options)
	}
	if err != nil {
		in.Close()
		return nil, t.blame(err)
	}
	return t, nil
}

// blame puts an error down to the storage if that failed, else to the file's content.
func (t *openTable) blame(err error) error {
	if failure := t.in.Failure(); failure != nil {
		return failure
	}
	return fault.Inputf("%s: %w", t.name, err)
}

// blameRow is blame for the row after the given number of good ones. Headers, comments and blank
// lines do not count as rows.
func (t *openTable) blameRow(good int64, err error) error {
	return t.blame(fmt.Errorf("row %d: %w", good+1, err))
}

// pass is a way to go through a file: what to select from it, and what to do with each block.
type pass struct {
	selection *table.Selection
	// use may refuse a row with a [rowError], or end the pass with errEnough.
	use func(*table.Block) error
}

// rowError is an error in a row of a block.
type rowError struct {
	row int
	error
}

var errEnough = errors.New("enough rows")

// each reads whole files in order, on one goroutine. It asks prepare for the pass over each.
func (f files) each(ctx context.Context, prepare func(*source.File, table.Header) (pass, error)) error {
	var block table.Block
	for _, file := range f.list {
		t, err := f.open(ctx, file, table.Whole(file))
		if err != nil {
			return err
		}
		p, err := prepare(file, t.Header())
		if err == nil {
			err = t.run(p, &block)
		}
		t.in.Close()
		if errors.Is(err, errEnough) {
			return nil
		} else if err != nil {
			return err
		}
	}
	return nil
}

func (t *openTable) run(p pass, block *table.Block) error {
	for rows := int64(0); ; rows += int64(block.Rows) {
		block.Reset(p.selection)
		err := t.Fetch(block)
		if err == io.EOF { //nolint:errorlint // Only a bare EOF is a clean end.
			return nil
		}
		if err == nil {
			err = table.Decode(t.Reader, block)
		}
		if err != nil {
			return t.blameRow(rows+int64(block.Rows), err)
		}
		if err := p.use(block); err != nil {
			if bad, ok := errors.AsType[rowError](err); ok {
				return t.blameRow(rows+int64(bad.row), bad.error)
			}
			return err
		}
	}
}
