package main

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
)

func init() { register(experiment{"hot", 4, hotStars}) }

// The copy of Edenhofer's map holds from innerEdge to outerEdge pc, and to halfHeight from the plane.
const innerEdge, outerEdge, halfHeight = 69, 1250, 200

func hotStars(l *lab, s *section) {
	train, heldOut := l.splitHotStars()
	theirs, f := l.edenhofer(), l.fit(l.logNormal(), table(train))
	robust := l.fit(l.logNormal(), table(train), "noise: {likelihood: StudentT}")
	stars := slices.DeleteFunc(l.read(v1alpha1.Catalog{URL: heldOut}), func(s star.Star) bool {
		return s.Position.Norm() > outerEdge || math.Abs(s.Position[2]) > halfHeight
	})
	if l.err != nil {
		return
	}
	var measured, published []float64
	for _, s := range stars {
		extinction, _ := theirs.At(s.Position)
		measured, published = append(measured, s.Extinction.Value), append(published, extinction)
	}
	offset, slope := stat.LinearRegression(published, measured, nil, false)
	floats.Scale(slope, published)
	floats.AddConst(offset, published)
	meanError := func(predicted []float64) float64 {
		return floats.Distance(predicted, measured, 1) / float64(len(stars))
	}
	ours, other := meanError(f.model.Means(star.Ray, star.Positions(stars))), meanError(published)
	correlation := planeCorrelation(f.model, theirs)
	closer := l.require(ours < other, "hot stars: a mean error of %.3f, where Edenhofer's map has %.3f", ours, other)
	alike := l.require(correlation > 0.75, "hot stars: the planes correlate by %.3f", correlation)

	s.say("## Gaia's hot stars")
	s.say("10⁵ stars above 10,000 K (Gaia DR3, with the distances of Bailer-Jones et al. 2021), of which every tenth row is kept\n"+
		"from the fit. The errors are those of the %d such rows within 1,250 pc of the Sun and 200 pc of the plane. The other\n"+
		"map is first fitted to them by a straight line.", len(stars))
	s.table("Map | Mean absolute error (mag) | Correlation with the copy", []string{
		fmt.Sprintf("LogNormal, at %.2f° | %.3f%s | %.3f%s", *f.Grid.Resolution, ours, closer, correlation, alike),
		fmt.Sprintf("The same with StudentT, at %.2f° | %.3f | %.3f", *robust.Grid.Resolution,
			meanError(robust.model.Means(star.Ray, star.Positions(stars))), planeCorrelation(robust.model, theirs)),
		fmt.Sprintf("The copy of Edenhofer's map | %.3f |", other),
	})
	s.say("The correlation is of the maps seen from above, smoothed by a Gaussian of 40 pc. With no settings, the targets are a\n" +
		"lower error than the copy's and a correlation over 0.75. A finer mesh lowers both: with few stars near the Sun, the\n" +
		"most probable map places clouds too exactly in distance.")
	s.say("Both sides need a caveat. The stars' extinction is no published value: it is 1.95 times BP−RP less an intrinsic colour,\n" +
		"which is approximate above 14,000 K. It has no errors, has heavy tails, and is about 0.15 mag too high near the Sun,\n" +
		"which our map takes for dust. The copy samples the original only every 10 to 13 pc, and is zero within 69 pc and\n" +
		"beyond 1,250. This compares with that copy, and says nothing of the original.")
}

// splitHotStars writes every tenth row to one table, and the others to another.
func (l *lab) splitHotStars() (train, heldOut string) {
	train, heldOut = filepath.Join(l.dir, "hot.csv"), filepath.Join(l.dir, "held.csv")
	text, err := readGzip(publicCatalog("gaiadr3_hot_stars.csv.gz"))
	if l.fail(err); err != nil {
		return train, heldOut
	}
	rows := bytes.SplitAfter(text, []byte("\n"))
	tables := [2][]byte{slices.Clone(rows[0]), slices.Clone(rows[0])}
	for i, row := range rows[1:either(l, len(rows), 3000)] {
		which := min(i%10, 1)
		tables[which] = append(tables[which], row...)
	}
	l.fail(cmp.Or(os.WriteFile(heldOut, tables[0], 0o600), os.WriteFile(train, tables[1], 0o600)))
	return train, heldOut
}

func readGzip(path string) ([]byte, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	r, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(r)
}

// planeCorrelation compares the smoothed columns of dust through the plane, where the copy has any.
func planeCorrelation(ours fit.Map, theirs *simulate.Field) float64 {
	const smoothing = 40
	xs, zs := edenhoferGrid.Axis(0), edenhoferGrid.Axis(2)
	n := len(xs)
	var columns [2][]float64
	holds, at := make([]float64, n*n), make([]star.Vec, len(zs))
	for i := range columns {
		columns[i] = make([]float64, n*n)
	}
	for k := range holds {
		if r := math.Hypot(xs[k/n], xs[k%n]); r < innerEdge || r > outerEdge {
			continue
		}
		for i, z := range zs {
			at[i] = star.Vec{xs[k/n], xs[k%n], z}
			columns[1][k] += theirs.Density(at[i])
		}
		holds[k], columns[0][k] = 1, floats.Sum(slices.DeleteFunc(ours.Means(star.Point, at), math.IsNaN))
	}
	width := smoothing / edenhoferGrid.Spacing()[0]
	return stat.Correlation(blur(columns[0], n, width), blur(columns[1], n, width), holds)
}

// blur convolves a square image with a Gaussian of that many pixels.
func blur(image []float64, n int, width float64) []float64 {
	reach := int(4 * width)
	for range 2 { // along the rows, into the transpose
		blurred := make([]float64, len(image))
		for k := range image {
			row, column := k/n, k%n
			for j := max(column-reach, 0); j <= min(column+reach, n-1); j++ {
				blurred[column*n+row] += image[row*n+j] * math.Exp(-float64((j-column)*(j-column))/(2*width*width))
			}
		}
		image = blurred
	}
	return image
}
