package catalog

import (
	"context"
	"errors"
	"io"
	"slices"
	"sync"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/input/source"
	"github.com/dustmap-operator/dustmap/internal/input/table"
	"github.com/dustmap-operator/dustmap/internal/numeric/parallel"
)

// Scan implements [star.Source]. Each worker takes a segment of its own while there are any, and
// then helps with those of the others, so one compressed file keeps all workers busy too.
func (c *Catalog) Scan(ctx context.Context, segments []star.Segment, workers int, visit star.Visitor) error {
	scanning, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	queue := &segmentQueue{}
	for _, segment := range segments {
		file, part, err := c.locate(segment)
		if err != nil {
			return err
		}
		queue.waiting = append(queue.waiting, &segmentReader{catalog: c, file: file, part: part, unreported: part.To - part.From})
	}
	defer queue.close()

	workers = max(workers, 1)
	parallel.For(workers, workers, func(worker, _ int) {
		var block table.Block
		var batch star.Batch
		for r := queue.next(); r != nil && scanning.Err() == nil; r = queue.next() {
			if err := r.drain(scanning, &block, &batch, func() error { return visit(worker, &batch) }); err != nil {
				stop(err)
				return
			}
			queue.finish(r)
		}
	})

	err := context.Cause(scanning)
	if bad, ok := errors.AsType[fileError](err); ok {
		return c.findFault(ctx, bad)
	}
	return err
}

// fileError is a fault in a file, at a row whose number is not known.
type fileError struct {
	file *source.File
	error
}

// findFault reads a file from its start. That gives the number of the row at fault, and the same
// fault on every run, at no cost to good files.
func (c *Catalog) findFault(ctx context.Context, bad fileError) error {
	err := c.files.only(bad.file).each(ctx, func(file *source.File, h table.Header) (pass, error) {
		converter, err := c.plan.bindFile(ctx, c.files, file, h)
		if err != nil {
			return pass{}, err
		}
		var batch star.Batch
		return pass{converter.selection, func(b *table.Block) error { return converter.stars(b, &batch) }}, nil
	})
	if err != nil {
		return err
	}
	return fault.Inputf("%s cannot be read in parts, because of line breaks inside quotes; remove them, or compress the file with gzip or zstd", bad.file.Name)
}

// segmentQueue hands segments to workers.
type segmentQueue struct {
	mu               sync.Mutex
	waiting, started []*segmentReader
}

// next returns a new segment, else one that is not finished, else nil.
func (q *segmentQueue) next() *segmentReader {
	q.mu.Lock()
	defer q.mu.Unlock()
	from := &q.waiting
	if len(q.waiting) == 0 {
		from = &q.started // in turn, so that helpers spread out
	}
	if len(*from) == 0 {
		return nil
	}
	r := (*from)[0]
	*from = (*from)[1:]
	q.started = append(q.started, r)
	return r
}

func (q *segmentQueue) finish(r *segmentReader) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.started = slices.DeleteFunc(q.started, func(s *segmentReader) bool { return s == r })
}

func (q *segmentQueue) close() {
	for _, r := range q.started {
		r.close()
	}
}

// segmentReader reads one segment, for any number of workers.
type segmentReader struct {
	catalog *Catalog
	file    *source.File
	part    table.Part

	mu         sync.Mutex
	table      *openTable // nil before the first block and after the last
	converter  *converter
	done       bool
	fetched    int64 // bytes, as of the last block
	unreported int64 // of the segment's size
}

// drain converts blocks, and calls visit for each, until the segment has no more.
func (r *segmentReader) drain(ctx context.Context, block *table.Block, batch *star.Batch, visit func() error) error {
	for ctx.Err() == nil {
		*batch = star.Batch{Stars: batch.Stars[:0]}
		reader, err := r.fetch(ctx, block, batch)
		switch {
		case err != nil:
			return err
		case reader == nil && batch.Size > 0:
			return visit()
		case reader == nil:
			return nil
		}
		if err := table.Decode(reader, block); err != nil {
			return fileError{r.file, err}
		}
		if err := r.converter.stars(block, batch); err != nil {
			return fileError{r.file, err}
		}
		if err := visit(); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// fetch gets the next block and the batch's size, and returns the reader that decodes the block, or
// nil at the end.
func (r *segmentReader) fetch(ctx context.Context, block *table.Block, batch *star.Batch) (table.Reader, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.done {
		return nil, nil
	}
	r.done = true // unless a block comes
	if err := r.open(ctx); err != nil {
		return nil, err
	}
	block.Reset(r.converter.selection)
	err := r.table.Fetch(block)
	switch {
	case err == io.EOF: //nolint:errorlint // Only a bare EOF is a clean end.
		batch.Size = r.unreported
		r.close()
		return nil, nil
	case r.table.in.Failure() != nil:
		return nil, r.table.in.Failure()
	case err != nil:
		return nil, fileError{r.file, err}
	}
	r.done = false
	batch.Size = min(r.table.in.Fetched()-r.fetched, r.unreported)
	r.fetched, r.unreported = r.table.in.Fetched(), r.unreported-batch.Size
	return r.table.Reader, nil
}

func (r *segmentReader) open(ctx context.Context) (err error) {
	if r.table != nil {
		return nil
	}
	if r.table, err = r.catalog.files.open(ctx, r.file, r.part); fault.IsInput(err) && r.part.To-r.part.From < r.file.Size() {
		return fileError{r.file, err} // it may be in the rows at the segment's ends
	} else if err != nil {
		return err
	}
	r.converter, err = r.catalog.plan.bindFile(ctx, r.catalog.files, r.file, r.table.Header())
	return err
}

func (r *segmentReader) close() {
	if r.table != nil {
		r.table.in.Close()
		r.table = nil
	}
}
