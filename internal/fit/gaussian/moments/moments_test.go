package moments_test

import (
	"bytes"
	"encoding/gob"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/base/testenv"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp/gptest"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/moments"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
)

// couple multiplies B by x.
func couple(n *moments.Normal, x []float64) []float64 {
	shape, product := n.Nodes.Shape, make([]float64, len(x))
	place := func(i int) [3]int { return [3]int{i / (shape[1] * shape[2]), i / shape[2] % shape[1], i % shape[2]} }
	for i := range x {
		for j := range x {
			node, offset, near := place(i), place(j), true
			for axis := range offset {
				offset[axis] -= node[axis]
				near = near && max(offset[axis], -offset[axis]) <= n.Reach[axis]
			}
			if near {
				product[i] += n.Coupling(node, offset) * x[j]
			}
		}
	}
	return product
}

// The summary must give what interpolating at each star would, however the stars were split, stored
// and merged.
func TestNormalEquationsAreSumsOverTheStars(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		field := rapid.SampledFrom([]*simulate.Field{simulate.Paper2D, simulate.Clouds}).Draw(t, "field")
		order := rapid.SampledFrom([]lattice.Order{lattice.Linear, lattice.Cubic}).Draw(t, "order")
		grid := lattice.NewGrid(field.Box, rapid.IntRange(2, 3).Draw(t, "nx"), rapid.IntRange(2, 3).Draw(t, "ny"), 2)
		stars := gptest.Extinctions(field, rapid.IntRange(1, 500).Draw(t, "stars"), 1)
		stars[0].Position = field.Box.Max
		cut, joining := rapid.IntRange(0, len(stars)).Draw(t, "cut"), rapid.IntRange(1, 2).Draw(t, "joining")

		whole, part := moments.New(grid.Mesh(2, order)), moments.New(grid.Mesh(2, order))
		whole.Add(stars[:cut])
		part.Add(stars[cut:])
		var stored bytes.Buffer
		if err := part.Encode(gob.NewEncoder(&stored)); err != nil {
			t.Fatal(err)
		}
		part, err := moments.Decode(gob.NewDecoder(&stored))
		if err != nil {
			t.Fatal(err)
		}
		if err := whole.Merge(part); err != nil {
			t.Fatal(err)
		}
		normal, mesh := whole.Normal(star.Ray, joining), grid.Mesh(2/joining, order)

		uv := gp.StandardNormal(2, normal.Nodes.Len(), 2)
		u, v := gp.Row(uv, 0), gp.Row(uv, 1)
		var uBv, ub, uc float64
		for _, o := range stars {
			at, d := make([]float64, 2), o.Length()
			mesh.Interpolate(at[:1], u, o.Position)
			mesh.Interpolate(at[1:], v, o.Position)
			uBv, ub, uc = uBv+o.Weight*d*d*at[0]*at[1], ub+o.Weight*d*o.Value*at[0], uc+o.Weight*d*d*at[0]
		}
		totals := gp.Total(stars)
		for name, miss := range map[string]float64{
			"B":      (floats.Dot(u, couple(normal, v)) - uBv) / totals.DD,
			"b":      (floats.Dot(u, normal.Values) - ub) / math.Sqrt(totals.YY*totals.DD),
			"c":      (floats.Dot(u, normal.Lengths) - uc) / totals.DD,
			"totals": whole.Totals().YY/totals.YY - 1,
		} {
			if !(math.Abs(miss) < 1e-11) {
				t.Fatalf("%s is off by %g", name, miss)
			}
		}
	})
}

func TestSummariesOnDifferentMeshesDoNotMerge(t *testing.T) {
	grid := lattice.NewGrid(simulate.Paper2D.Box, 3, 3)
	if err := moments.New(grid.Mesh(2, lattice.Cubic)).Merge(moments.New(grid.Mesh(4, lattice.Cubic))); err == nil {
		t.Error("merged without an error")
	}
}

func BenchmarkAdd(b *testing.B) {
	stars := gptest.Extinctions(simulate.Clouds, 100_000, 1)
	s := moments.New(lattice.NewGrid(simulate.Clouds.Box, 16, 16, 4).Mesh(2, lattice.Cubic))
	for b.Loop() {
		s.Add(stars)
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(stars)), "ns/star")
}
