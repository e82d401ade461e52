package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"time"
)

func init() { comparisons["million"] = withWorkshop(compareMillion) }

// The first release has only the Gaussian model, which reached releasedRMSE on another draw of such dust.
const firstRelease, releasedRMSE = "cbdfa4a", 0.0215

// compareMillion fits a million stars of Galaxy, in a hundred files, with no settings. It then fits
// again with one file changed, and queries the map.
func compareMillion(ctx context.Context, w *workshop, report func(result)) error {
	const files = 100
	released, err := w.buildRelease(ctx)
	if err != nil {
		return err
	}
	catalog, err := w.simulate(ctx, "Galaxy", million, 1)
	if err != nil {
		return err
	}
	if err := w.split(catalog, files); err != nil {
		return err
	}
	parts, out := filepath.Join(w.dir, "part-*.csv"), w.newMap()
	first, err := w.fitGalaxy(ctx, parts, out)
	if err != nil {
		return err
	}
	if err := w.raceRelease(ctx, released, parts, first, report); err != nil {
		return err
	}
	report(closer(fmt.Sprintf("Its RMSE (in %.0f MB)", first.megabytes), first, cost{rmse: releasedRMSE}, 2))

	other, err := w.simulate(ctx, "Galaxy", million/files, 3)
	if err != nil {
		return err
	}
	if err := w.split(other, 1); err != nil {
		return err
	}
	refit, err := w.fitGalaxy(ctx, parts, out)
	if err != nil {
		return err
	}
	report(faster("Refit with one file changed, against that", refit, first, 3))
	report(closer("Its RMSE", refit, first, 0.95))
	return w.compareQueries(ctx, released, catalog, out, report)
}

// raceRelease stops the first release once it has lost clearly, since it would take a quarter of an hour.
func (w *workshop) raceRelease(ctx context.Context, released, catalog string, ours cost, report func(result)) error {
	const target, patience = 3, 4
	ctx, cancel := context.WithTimeout(ctx, time.Duration(patience*ours.seconds*float64(time.Second)))
	defer cancel()
	theirs, err := measure(exec.CommandContext(ctx, released, "fit", catalog, "--out", w.newMap()), nil)
	r := faster("Fit 10^6 stars, against the first release", ours, theirs, target)
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		r.theirs, err = "over "+r.theirs, nil
	}
	if err == nil {
		report(r)
	}
	return err
}

func (w *workshop) compareQueries(ctx context.Context, released, catalog, ours string, report func(result)) error {
	direct := w.newMap()
	if _, err := measure(exec.CommandContext(ctx, released, "fit", catalog, "--out", direct, "--points", paperGrid), nil); err != nil {
		return err
	}
	costs, err := inTurns(turns,
		func() (cost, error) { return w.run(ctx, io.Discard, "query", ours, catalog) },
		func() (cost, error) {
			return measure(exec.CommandContext(ctx, released, "query", direct, catalog), io.Discard)
		},
	)
	if err == nil {
		report(faster("Query them, against its Direct map", costs[0], costs[1], 1))
	}
	return err
}

// buildRelease builds the command of the first release from this repository's history.
func (w *workshop) buildRelease(ctx context.Context) (binary string, err error) {
	const script = `mkdir "$1" && git archive "$2" | tar -x -C "$1" && go -C "$1" build -o dustmap ./cmd/dustmap`
	dir := filepath.Join(w.dir, "released")
	_, err = measure(exec.CommandContext(ctx, "sh", "-c", script, "sh", dir, firstRelease), nil)
	return filepath.Join(dir, "dustmap"), err
}

func (w *workshop) part(i int) string { return filepath.Join(w.dir, fmt.Sprintf("part-%03d.csv", i)) }

// split writes a CSV table's rows to that many parts.
func (w *workshop) split(table string, parts int) error {
	text, err := os.ReadFile(table)
	if err != nil {
		return err
	}
	lines := bytes.SplitAfter(text, []byte("\n"))
	header, rows := lines[0], lines[1:]
	for i := range parts {
		some := bytes.Join(rows[i*len(rows)/parts:(i+1)*len(rows)/parts], nil)
		err = errors.Join(err, os.WriteFile(w.part(i), append(bytes.Clone(header), some...), 0o600))
	}
	return err
}
