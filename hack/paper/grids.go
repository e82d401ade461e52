package main

import (
	"fmt"
	"strings"
)

func init() { register(experiment{"grids", 37, grids}) }

// onGrid is the lines of a spec for a solver and its points, written as 16×16×4.
func onGrid(solver, points string) []string {
	return []string{"training: {solver: " + solver + "}", "grid: {points: [" + strings.ReplaceAll(points, "×", ", ") + "]}"}
}

// ladder is the paper's grid for Direct, then finer ones for Iterative.
func (l *lab) ladder(finer ...string) (solvers, points []string) {
	points = either(l, append([]string{"16×16×4"}, finer...), []string{"5×5×2", "33×33×6"})
	for range points {
		solvers = append(solvers, "Iterative")
	}
	solvers[0] = "Direct"
	return solvers, points
}

func grids(l *lab, s *section) {
	s.say("## Beyond the paper's grid")
	cloudsByGrid(l, s)
	clustersByGrid(l, s)
}

func cloudsByGrid(l *lab, s *section) {
	c := &chart{name: "grids", title: "Clouds, by grid", x: "points", y: "RMSE, as a share of the first", logX: true}
	var rows []string
	var first fitted
	solvers, points := l.ladder("26×26×6", "41×41×9", "80×80×24")
	for i, solver := range solvers {
		f := l.fit(append(trainingOn("Clouds", either(l, 1_000_000, 1000), 1), append(onGrid(solver, points[i]), "kernel: {type: Matern52}")...)...)
		if i == 0 {
			first = f
		}
		e, rho, size := f.Truth.Extinction, f.Truth.Density, 1.0
		for _, n := range f.Grid.Points {
			size *= float64(n)
		}
		c.add("extinction", size, e.RMSE/first.Truth.Extinction.RMSE)
		c.add("density", size, rho.RMSE/first.Truth.Density.RMSE)
		rows = append(rows, fmt.Sprintf("%s | %s | %.1f | %+.0f ± %.0f | %.6f | %.2f | %.2f | %.3g | %.2f", points[i], solver,
			f.Kernel.LengthScale, f.ELBO-first.ELBO, f.ELBOError, e.RMSE, e.RMSE/first.Truth.Extinction.RMSE, e.Chi2, rho.RMSE, rho.Chi2))
	}
	s.say("The same 10⁶ stars of `Clouds` on finer grids, with Matern52 and the [Iterative solver](gaussian.md#iterative).")
	s.table("Points | Solver | Length scale | ELBO, from the first | Extinction RMSE | As a share of the first | χ² | Density RMSE | χ²", rows)
	s.show(c)
}

func clustersByGrid(l *lab, s *section) {
	lines := []string{
		fmt.Sprintf("catalog: {url: %q}", publicCatalog("hunt2023_clusters.csv")), "grid: {min: [-3000, -3000, -400], max: [3000, 3000, 400]}",
	}
	var rows []string
	solvers, points := l.ladder("32×32×6", "64×64×10")
	for i, solver := range solvers {
		if f := l.fit(append(onGrid(solver, points[i]), lines...)...); f.Test != nil {
			rows = append(rows, fmt.Sprintf("%s | %s | %.0f | %.2f | %.3f | %.3f | %.2f",
				points[i], solver, f.Kernel.LengthScale, f.Scatter, f.Test.RMSE, f.Test.LogLikelihood, f.Test.Chi2))
		}
	}
	s.say("The open clusters of Hunt & Reffert (2023) in a box of ±3, ±3, ±0.4 kpc, with SquaredExponential. Here the scores are\n" +
		"against the held-out clusters' measurements.")
	s.table("Points | Solver | Length scale | Scatter (mag) | RMSE (mag) | Log-likelihood | χ²", rows)
}
