package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/iterative"
	"github.com/dustmap-operator/dustmap/internal/numeric/lanes"
	"github.com/dustmap-operator/dustmap/internal/numeric/parallel"
)

func init() { comparisons["sweeps"], long["sweeps"] = compareSweeps, true }

// compareSweeps holds an iteration of the Iterative solver against the memory's bandwidth, and against
// a time that grows as modes × log(modes) from that of the first grid.
func compareSweeps(ctx context.Context, report func(result)) error {
	observations, bandwidth, unit := millionClouds(), triadBandwidth(), 0.0
	for i, points := range [][]int{{80, 80, 24}, {112, 112, 32}, {160, 160, 40}} {
		problem, data := cloudsProblem(observations, points...)
		seconds, err := iterationTime(ctx, problem, data)
		if err != nil {
			return err
		}
		modes, speed := float64(iterative.Modes(problem.Grid)), float64(iterative.Traffic(problem.Grid))/seconds
		report(ofBandwidth(fmt.Sprintf("Sweeps of %.0f modes, against a triad", modes), speed, bandwidth))
		if i == 0 {
			unit = seconds / (modes * math.Log(modes))
			continue
		}
		allowed := unit * modes * math.Log(modes)
		report(result{
			work: "Its iteration, against modes × log(modes)",
			ours: fmt.Sprintf("%.0f ms", 1e3*seconds), theirs: fmt.Sprintf("%.0f ms", 1e3*allowed), ratio: allowed / seconds, target: 1,
		})
	}
	return nil
}

// stopwatch notes when a solver reports progress, which it does before each iteration.
type stopwatch struct {
	gp.Unmonitored
	last time.Time
	laps []float64
	stop func()
}

func (s *stopwatch) Progress(_, _ float64) {
	const enough = 20
	if !s.last.IsZero() {
		s.laps = append(s.laps, time.Since(s.last).Seconds())
	}
	if s.last = time.Now(); len(s.laps) == enough {
		s.stop()
	}
}

// iterationTime is the shortest of the first iterations of a solve.
func iterationTime(ctx context.Context, problem *gp.Problem, data *iterative.Data) (float64, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	watch := &stopwatch{stop: cancel}
	problem.Monitor = watch
	if _, err := iterative.Solve(ctx, problem, data, oneBlock); err != nil && !errors.Is(err, context.Canceled) {
		return 0, err
	}
	return slices.Min(watch.laps), nil
}

func ofBandwidth(work string, speed, bandwidth float64) result {
	return result{
		work: work, ours: fmt.Sprintf("%.1f GB/s", speed/1e9), theirs: fmt.Sprintf("%.1f GB/s", bandwidth/1e9), ratio: speed / bandwidth, target: 0.5,
	}
}

// triadBandwidth is the best rate, in bytes a second, of a = b + s·c on all cores and far out of cache.
func triadBandwidth() float64 {
	const lines, lineBytes, run = 1 << 22, 64, 1 << 12
	var arrays [3][]lanes.Line
	for i := range arrays {
		arrays[i] = slices.Repeat([]lanes.Line{{1}}, lines)
	}
	factors, best := make([]float32, run), math.Inf(1)
	for range 10 {
		began := time.Now()
		parallel.Blocks(parallel.Workers(), lines, run, func(_, from, to int) {
			lanes.Scale(arrays[0][from:to], arrays[1][from:to], arrays[2][from:to], factors)
		})
		best = min(best, time.Since(began).Seconds())
	}
	return float64(len(arrays)*lines*lineBytes) / best
}
