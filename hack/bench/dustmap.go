package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/dustmap-operator/dustmap/internal/fit/history"
)

// paperBox is the box of the Clouds field.
var paperBox = []string{"--min=-250,-250,-50", "--max=250,250,50"}

// workshop runs the real command on simulated catalogs, in a folder of its own.
type workshop struct {
	dir, binary, catalogs string
	fits                  int
}

// withWorkshop makes a comparison of one that needs a workshop.
func withWorkshop(compare func(context.Context, *workshop, func(result)) error) comparison {
	return func(ctx context.Context, report func(result)) (err error) {
		w := &workshop{}
		if w.dir, err = os.MkdirTemp("", "dustmap-bench"); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, os.RemoveAll(w.dir)) }()
		if w.binary, err = filepath.Abs("bin/dustmap"); err != nil {
			return err
		}
		w.catalogs = filepath.Join(filepath.Dir(w.binary), "catalogs")
		if err := os.MkdirAll(w.catalogs, 0o750); err != nil {
			return err
		}
		return compare(ctx, w, report)
	}
}

// cost is that of a whole process.
type cost struct {
	seconds, megabytes float64
	// rmse and details are those of its map, where a comparison scores it.
	rmse    float64
	details history.Details
}

func (w *workshop) run(ctx context.Context, stdout io.Writer, args ...string) (cost, error) {
	return measure(exec.CommandContext(ctx, w.binary, args...), stdout)
}

func measure(cmd *exec.Cmd, stdout io.Writer) (cost, error) {
	if err := forgetPeakMemory(); err != nil {
		return cost{}, err
	}
	var log strings.Builder
	cmd.Stdout, cmd.Stderr = stdout, &log
	began := time.Now()
	err := cmd.Run()
	c := cost{seconds: time.Since(began).Seconds()}
	if err != nil {
		return c, fmt.Errorf("%v: %w\n%s", cmd.Args, err, &log)
	}
	if usage, ok := cmd.ProcessState.SysUsage().(*syscall.Rusage); ok {
		c.megabytes = float64(usage.Maxrss) / 1e6
		if runtime.GOOS == "linux" {
			c.megabytes *= 1024
		}
	}
	return c, nil
}

// forgetPeakMemory resets this process's peak, from which Linux starts that of a child. See
// clear_refs in proc(5).
func forgetPeakMemory() error {
	if runtime.GOOS != "linux" {
		return nil
	}
	debug.FreeOSMemory()
	return os.WriteFile("/proc/self/clear_refs", []byte("5"), 0)
}

// catalog writes that many stars of the Clouds field as CSV.
func (w *workshop) catalog(ctx context.Context, stars int) (path string, err error) {
	return w.simulate(ctx, "Clouds", stars, 1)
}

// simulate keeps its catalogs for the next run, since the largest take minutes to make.
func (w *workshop) simulate(ctx context.Context, field string, stars, seed int) (path string, err error) {
	path = filepath.Join(w.catalogs, fmt.Sprintf("%s-%d-%d.csv", field, stars, seed))
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	file, err := os.Create(path + ".part")
	if err != nil {
		return "", err
	}
	_, err = w.run(ctx, file, "simulate", "--field="+field, "--seed="+strconv.Itoa(seed), "--stars="+strconv.Itoa(stars))
	if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
		return "", err
	}
	return path, os.Rename(file.Name(), path)
}

// fit fits Clouds in its box.
func (w *workshop) fit(ctx context.Context, catalog string, flags ...string) (cost, error) {
	return w.run(ctx, nil, slices.Concat([]string{"fit", catalog, "--out", w.newMap()}, paperBox, flags)...)
}

// newMap is a new place each time, so that nothing stored is used again.
func (w *workshop) newMap() string {
	w.fits++
	return w.lastMap()
}

func (w *workshop) lastMap() string { return filepath.Join(w.dir, fmt.Sprint("map-", w.fits)) }

// inTurns measures each side that often, alternately, and returns the cost of each one's median turn.
func inTurns(turns int, sides ...func() (cost, error)) ([]cost, error) {
	costs := make([][]cost, len(sides))
	for range turns {
		for i, side := range sides {
			c, err := side()
			if err != nil {
				return nil, err
			}
			costs[i] = append(costs[i], c)
		}
	}
	medians := make([]cost, len(sides))
	for i := range medians {
		slices.SortFunc(costs[i], func(a, b cost) int { return cmp.Compare(a.seconds, b.seconds) })
		medians[i] = costs[i][turns/2]
	}
	return medians, nil
}

func faster(work string, ours, theirs cost, target float64) result {
	return result{
		work: work, ours: fmt.Sprintf("%.2f s", ours.seconds), theirs: fmt.Sprintf("%.2f s", theirs.seconds),
		ratio: theirs.seconds / ours.seconds, target: target,
	}
}

func smaller(work string, ours, theirs cost, target float64) result {
	return result{
		work: work, ours: fmt.Sprintf("%.0f MB", ours.megabytes), theirs: fmt.Sprintf("%.0f MB", theirs.megabytes),
		ratio: theirs.megabytes / ours.megabytes, target: target,
	}
}

func closer(work string, ours, theirs cost, target float64) result {
	return result{
		work: work, ours: fmt.Sprintf("%.4f mag", ours.rmse), theirs: fmt.Sprintf("%.4f mag", theirs.rmse),
		ratio: theirs.rmse / ours.rmse, target: target,
	}
}
