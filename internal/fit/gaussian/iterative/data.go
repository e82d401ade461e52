package iterative

import (
	"math"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/moments"
	"github.com/dustmap-operator/dustmap/internal/numeric/digits"
	"github.com/dustmap-operator/dustmap/internal/numeric/lanes"
)

// Data is the observations in the form that every kernel shares.
type Data struct {
	summary *moments.Summary
	totals  gp.Totals
	nodes   lattice.Grid
	// quantities are those that were observed.
	quantities []star.Quantity
	// mean is taken off the values beforehand, so that float32 keeps its digits for the structure.
	mean float64
	// unit is the density, 1/√weight, in which the solver counts. With weight near Σ w d², it keeps
	// float32 in range.
	unit, weight float64
	// coupling is B, in those units.
	coupling [len(star.Quantities)]lanes.Sparse
}

// NewData prepares a summary made on a [Mesh], for problems that fix the mean at zero or that learn it.
func NewData(s *moments.Summary, zeroMean bool) *Data {
	totals := s.Totals()
	d := &Data{summary: s, totals: totals, nodes: s.Mesh.Nodes()}
	// Any values near these serve, and rounded ones do not depend on the order of the stars.
	d.mean, d.weight = float64(float32(totals.BestMean(zeroMean))), digits.Learned(totals.DD)
	d.unit = 1 / math.Sqrt(d.weight)
	for _, q := range star.Quantities {
		if s.Has(q) {
			d.quantities = append(d.quantities, q)
			d.assemble(q)
		}
	}
	return d
}

// assemble sums the cells' shares of B. Nodes far from every star get empty rows.
func (d *Data) assemble(q star.Quantity) {
	const neighbours, self = 27, 13
	stencils := make([][neighbours]float32, d.nodes.Len())
	var offsets [neighbours]int
	eachCell(d.summary, q, func(c *cell) {
		for i, node := range c.nodes {
			for j, other := range c.nodes {
				neighbour := self + ternary[j] - ternary[i]
				stencils[node][neighbour] += float32(c.coupling[i][j] / d.weight)
				offsets[neighbour] = other - node
			}
		}
	})
	var row []lanes.Entry
	for node := range stencils {
		row = row[:0]
		for neighbour, value := range &stencils[node] {
			if value != 0 {
				row = append(row, lanes.Entry{Col: uint32(node + offsets[neighbour]), Value: value})
			}
		}
		d.coupling[q].AddRow(row)
	}
}

// leftOver returns what two fields leave of the inner products of the values, less the mean, and of
// the lengths times a density. It takes the fields from the mean lanes of their values at the nodes,
// and sums in float64, since the terms cancel to many digits.
func (d *Data) leftOver(density float64, fields func(star.Quantity) []lanes.Line) gp.Products {
	left := gp.Products{YY: d.totals.Misfit(d.mean), YD: density * (d.totals.YD - d.mean*d.totals.DD), DD: density * density * d.totals.DD}
	for _, q := range d.quantities {
		lines := fields(q)
		eachCell(d.summary, q, func(c *cell) {
			var y, l [maxCorners]float64
			for i, node := range c.nodes {
				y[i], l[i] = d.unit*float64(lines[node][valuesLane]), d.unit*float64(lines[node][lengthsLane])
			}
			for i := range c.nodes {
				var coupledY, coupledL float64
				for j := range c.nodes {
					coupledY, coupledL = coupledY+c.coupling[i][j]*y[j], coupledL+c.coupling[i][j]*l[j]
				}
				value, length := c.values[i]-d.mean*c.lengths[i], density*c.lengths[i]
				left.YY += y[i] * (coupledY - 2*value)
				left.YD += y[i]*(coupledL-length) - l[i]*value
				left.DD += l[i] * (coupledL - 2*length)
			}
		})
	}
	return left
}
