package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"

	"gonum.org/v1/gonum/stat"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/star"
)

func init() { register(experiment{"ananke", 35, ananke}) }

const anankeNoise = 0.005

// anankeStars is the public sample with the paper's noise added.
type anankeStars struct {
	// lines name the noisy catalog in a spec.
	lines     []string
	at        []star.Vec
	densities []float64
}

func (l *lab) loadAnanke() (a anankeStars) {
	stars := l.read(v1alpha1.Catalog{
		URL: publicCatalog("ananke_subsample.dat"),
		Columns: v1alpha1.Columns{
			Cartesian: []v1alpha1.ColumnName{"x", "y", "z"}, Extinction: "e", ExtinctionError: "e_err", TrueDensity: "density",
		},
		DistanceUnit: v1alpha1.Kiloparsec,
	})
	rng, text := rand.New(rand.NewPCG(1, 1)), []byte("x,y,z,extinction,extinction_error,true_extinction\n")
	for _, s := range stars {
		x, e := s.Position, s.Extinction.Value
		text = fmt.Appendf(text, "%v,%v,%v,%v,%v,%v\n", x[0], x[1], x[2], e+anankeNoise*rng.NormFloat64(), anankeNoise, e)
		a.at, a.densities = append(a.at, x), append(a.densities, s.TrueDensity.Value)
	}
	path := filepath.Join(l.dir, "ananke.csv")
	l.fail(os.WriteFile(path, text, 0o600))
	a.lines = []string{fmt.Sprintf("catalog: {url: %q, distanceUnit: pc}", path), "test: {stars: 1000}", l.boxGrid()}
	return a
}

// correlation is that of the fitted density with the true one, at all the stars.
func (a anankeStars) correlation(f fitted) float64 {
	if f.model == nil {
		return 0
	}
	var means []float64
	for _, estimate := range f.model.Predict(star.Point, a.at) {
		means = append(means, estimate.Mean)
	}
	return stat.Correlation(means, a.densities, nil)
}

func ananke(l *lab, s *section) {
	stars := l.loadAnanke()
	var rows []string
	add := func(solver, name string) {
		f := l.fit(append(stars.lines, "kernel: {type: "+name+"}", "training: {solver: "+solver+"}")...)
		e := f.Truth.Extinction
		rows = append(rows, fmt.Sprintf("%s | %s | %.0f | %.5f | %.2f | %v | %.3f",
			solver, name, f.Kernel.LengthScale, e.RMSE, e.Chi2, coverageOf(e), stars.correlation(f)))
	}
	for _, name := range kernelNames {
		add("Direct", name)
	}
	if !l.small {
		add("Exact", kernelNames[0])
	}
	s.say("## The public Ananke stars")
	s.say("5,000 of the paper's stars are public (Sanderson et al. 2020; `domain_subsample.dat` in cunningham-lab/hipgp). We add the\n" +
		"paper's noise of 0.005 mag to their extinctions, train on 4,000 in its box and on its grid, and test on 1,000. The paper\n" +
		"has no figures for so few stars. The file's extinctions are about five times the integral of its densities, so density\n" +
		"is compared by correlation, at all 5,000 stars.")
	s.table("Solver | Kernel | Length scale (pc) | Extinction RMSE (mag) | χ² | Coverage | Density correlation", rows)
}
