package trainer

import (
	"context"
	"errors"
	"io"

	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/storage/store"
)

// startObject is the file of a run from which a refit may start.
const startObject = "start"

func (f *fitter) storeStart(ctx context.Context, fitted *fit.Fitted) error {
	if fitted.Start == nil {
		return nil
	}
	return f.run.PutSealed(ctx, startObject, startFormat, fitted.Start)
}

// earlier offers a published fit to the model. One whose start cannot be read only saves no time.
func (f *fitter) earlier(ctx context.Context, published *store.Record) *fit.Earlier {
	return &fit.Earlier{Result: published.Result, Start: func(read func(io.Reader) error) (bool, error) {
		if f.hasMemoryThatLacked(published) {
			return false, nil // from a mesh that memory chose, the step to the next is too small to show its gain
		}
		err := f.location.Run(published.Run).GetSealed(ctx, startObject, startFormat, func(r io.Reader, _ int) error { return read(r) })
		if store.Absent(err) || errors.Is(err, store.ErrNewerFormat) {
			return false, nil
		}
		return err == nil, err
	}}
}
