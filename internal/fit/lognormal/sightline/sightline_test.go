package sightline

import (
	"bytes"
	"cmp"
	"encoding/gob"
	"errors"
	"flag"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/base/testenv"
	"github.com/dustmap-operator/dustmap/internal/numeric/lanes"
)

var box = lattice.Box{Dims: 3, Min: star.Vec{-300, -500, -60}, Max: star.Vec{400, 200, 90}}

func anywhere(rng *rand.Rand) star.Vec {
	return box.At(star.Vec{rng.Float64(), rng.Float64(), rng.Float64()})
}

// starsWhere returns stars in the box that keep accepts.
func starsWhere(count int, keep func(x star.Vec) bool) (stars []star.Star) {
	for rng := rand.New(rand.NewPCG(1, 2)); len(stars) < count; {
		if x := anywhere(rng); keep(x) {
			stars = append(stars, star.Star{Position: x})
		}
	}
	return stars
}

func wholeSky(parts int) *Mesh {
	return New(Around(box, starsWhere(2000, func(star.Vec) bool { return true }), true).WithParts(parts))
}

// atNodes has a function's value at each node.
func atNodes(m *Mesh, f func(x star.Vec) float64) []lanes.Line {
	values := make([]lanes.Line, m.Len())
	m.EachRay(func(ray, from, to int) {
		for i := from; i < to; i++ {
			values[i][0] = float32(f(m.Directions[ray].Scale(m.Edges[i-from+1])))
		}
	})
	return values
}

func interpolate(m *Mesh, values []lanes.Line, x star.Vec) float64 {
	beam, _ := m.Aim(x)
	return float64(lanes.Gather(values, new(m.Nodes(beam, x.Norm())))[0])
}

func TestTheMeshGoesWhereTheStarsAre(t *testing.T) {
	for name, c := range map[string]struct {
		keep        func(x star.Vec) bool
		least, most float64
	}{
		"sky":   {func(star.Vec) bool { return true }, 1, 1},
		"band":  {func(x star.Vec) bool { return math.Abs(x[2]) < 0.03*x.Norm() }, 0.03, 0.3},
		"field": {func(x star.Vec) bool { return x.Dot(star.Vec{0.707, -0.707, 0}) > 0.9997*x.Norm() }, 1e-4, 1e-3},
	} {
		stars := starsWhere(2000, c.keep)
		m := New(Around(box, stars[:1000], true))
		if share := m.SkyShare(); share < c.least || share > c.most {
			t.Errorf("%s: rays cover %g of the sky", name, share)
		}
		if slices.ContainsFunc(stars, func(s star.Star) bool { return !m.Contains(s.Position) }) {
			t.Errorf("%s: a star is left out", name)
		}
		if ratio := m.Segments() / float64(m.Len()); ratio < 0.8 || ratio > 1.1 {
			t.Errorf("%s: the estimate of the segments is %.2f of their number", name, ratio)
		}
	}
}

func TestEveryRayReachesPastTheBox(t *testing.T) {
	for _, parts := range []int{1, 2, 5} {
		m, rng := wholeSky(parts), rand.New(rand.NewPCG(3, 4))
		distances := atNodes(m, star.Vec.Norm)
		for range 5000 {
			x := anywhere(rng)
			x = x.Scale(box.Reach(x.Scale(1/x.Norm())) / x.Norm() * []float64{1, 0.001, rng.Float64()}[rng.IntN(3)])
			if got := interpolate(m, distances, x); !(math.Abs(got/x.Norm()-1) < 1e-4) {
				t.Fatalf("%d parts: %v is %g away, not %g", parts, x, x.Norm(), got)
			}
		}
	}
}

func TestFacesMeetWithoutASeam(t *testing.T) {
	m, rng := wholeSky(2), rand.New(rand.NewPCG(5, 6))
	if side := 12; len(m.Directions) != 6*side*side+2 {
		t.Errorf("%d rays for the corners of a closed cube", len(m.Directions))
	}
	noise := make([]lanes.Line, m.Len())
	for i := range noise {
		noise[i][0] = rng.Float32()
	}
	for range 1000 {
		// Two coordinates are equally large on an edge, and the larger decides the face.
		axis, sign := rng.IntN(3), func() float64 { return float64(2*rng.IntN(2) - 1) }
		var x star.Vec
		x[axis], x[(axis+1)%3], x[(axis+2)%3] = 40*sign(), 40*sign(), 80*rng.Float64()-40
		a, b := x, x
		a[axis], b[axis] = x[axis]*(1+1e-7), x[axis]*(1-1e-7)
		if jump := interpolate(m, noise, a) - interpolate(m, noise, b); !(math.Abs(jump) < 1e-4) {
			t.Fatalf("a jump of %g at %v", jump, x)
		}
	}
}

func TestASummaryInPartsGivesTheStarsOwnMisfit(t *testing.T) {
	m := wholeSky(1)
	smooth := atNodes(m, func(x star.Vec) float64 { return x.Norm() * (1e-3 + 1e-6*x[0]) })
	testenv.Property(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		// Clumps crowd some cells, and exact repeats leave them short of rank.
		centres, width := []star.Vec{anywhere(rng), anywhere(rng).Scale(0.02)}, rapid.SampledFrom([]float64{0, 0.01, 1}).Draw(t, "width")
		observations, want := make([]Observation, rapid.IntRange(1, 200).Draw(t, "stars")), 0.0
		for i := range observations {
			x, towards := centres[i%2].Scale(1-width), anywhere(rng).Scale(width)
			floats.Add(x[:], towards[:])
			beam, _ := m.Aim(x)
			o := Observation{beam, x.Norm(), rng.Float64(), 1 + 100*rng.Float64()}
			observations[i], want = o, want+o.Weight*math.Pow(o.Value-interpolate(m, smooth, x), 2)
		}
		whole := NewSummary(m)
		whole.Add(observations)
		data := inStoredParts(t, m, rapid.Permutation(observations).Draw(t, "order")).Data()
		rows, got := make([]lanes.Line, len(data.Values)), data.Leftover
		data.Reads.Multiply(rows, smooth, 0)
		for i, value := range data.Values {
			got += math.Pow(float64(value-rows[i][0]), 2)
		}
		if !(math.Abs(got-want) < 1e-4*(1+want)) {
			t.Fatalf("a misfit of %g, want %g", got, want)
		}
		if width == 1 && !slices.Equal(data.Keys, whole.Data().Keys) {
			t.Fatal("the rows depend on the order of the stars")
		}
	})
}

func inStoredParts(t *rapid.T, m *Mesh, observations []Observation) *Summary {
	total := NewSummary(m)
	for part := range slices.Chunk(observations, rapid.IntRange(5, 100).Draw(t, "part")) {
		var buffer bytes.Buffer
		s, decoded := NewSummary(m), NewSummary(m)
		s.Add(part)
		s.fold()
		if err := errors.Join(s.Encode(gob.NewEncoder(&buffer)), decoded.Decode(gob.NewDecoder(&buffer))); err != nil {
			t.Fatal(err)
		}
		total.Merge(decoded)
	}
	return total
}

func TestASummaryDoesNotGrowWithTheStars(t *testing.T) {
	m, rng := wholeSky(1), rand.New(rand.NewPCG(7, 8))
	s, batch := NewSummary(m), make([]Observation, 1000)
	for range 300 {
		for i := range batch {
			x := anywhere(rng)
			beam, _ := m.Aim(x)
			batch[i] = Observation{beam, x.Norm(), 1, 1}
		}
		if s.Add(batch); len(s.loose) > 70_000 || len(s.crowded) > m.Len() {
			t.Fatalf("after %d stars it holds %d, and %d cells", s.Count(), len(s.loose), len(s.crowded))
		}
	}
}

var addSamples = flag.Bool("add-samples", false, "write the stored samples that do not exist yet")

// The file stands for the summaries of stopped runs, and must never be written again.
func TestASummaryOfFormatVersion1Opens(t *testing.T) {
	const path = "testdata/v1.summary"
	m, rng := wholeSky(1), rand.New(rand.NewPCG(1, 2))
	fresh, stored := NewSummary(m), NewSummary(m)
	for i := range 30 {
		x := anywhere(rng)
		if i%2 == 0 {
			x = x.Scale(0.001)
			floats.Add(x[:], []float64{90, 10, 10})
		}
		beam, _ := m.Aim(x)
		fresh.Add([]Observation{{beam, x.Norm(), rng.Float64(), 4}})
	}
	want := fresh.Data()
	if _, err := os.Stat(path); err != nil && *addSamples {
		var encoded bytes.Buffer
		if err := cmp.Or(fresh.Encode(gob.NewEncoder(&encoded)), os.WriteFile(path, encoded.Bytes(), 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	data, err := os.ReadFile(path)
	if err := cmp.Or(err, stored.Decode(gob.NewDecoder(bytes.NewReader(data)))); err != nil {
		t.Fatal(err)
	}
	if got := stored.Data(); len(stored.crowded) != 1 || !slices.Equal(got.Keys, want.Keys) || !(math.Abs(got.Leftover/want.Leftover-1) < 1e-3) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
