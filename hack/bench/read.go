package main

import "context"

func init() { comparisons["read"] = withWorkshop(compareReading) }

// compareReading times a fit that is mostly reading, and compares its memory with that of a smaller one.
func compareReading(ctx context.Context, w *workshop, report func(result)) error {
	small, err := w.catalog(ctx, million)
	if err != nil {
		return err
	}
	large, err := w.catalog(ctx, 10*million)
	if err != nil {
		return err
	}
	costs, err := inTurns(turns,
		func() (cost, error) { return w.fit(ctx, large, "--points", paperGrid) },
		peer(ctx, "pandas", large),
		func() (cost, error) { return w.fit(ctx, small, "--points", paperGrid) },
	)
	if err != nil {
		return err
	}
	report(faster("Fit 10^7 stars, against pandas reading them", costs[0], costs[1], 2))
	report(smaller("Peak memory at 10^7 stars, against 10^6", costs[0], costs[2], 0.91))
	report(smaller("Peak memory at 10^7 stars, against the limit", costs[0], cost{megabytes: 500}, 1))
	return nil
}
