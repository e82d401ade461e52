package iterative

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/numeric/parallel"
)

// omitted is the prior variance that the modes leave out. For the average over the ray to x it is
//
//	(2π)⁻ᴰ ∫ S(ω) sinc²(ω·x/2) dω
//
// over the frequencies outside the modes' box, and for a point it is that at x = 0. This is linear in
// S, so the weight of each shell of frequencies is found once, for a small table of rays.
type omitted struct {
	rays   rayTable
	shells [shellCount]float64
	// weights has those of the shells for each node of the table, and ofStars their sum under w d².
	weights [][shellCount]float64
	ofStars [shellCount]float64
}

const shellCount = 48

// rayTable is a coarse mesh over asinh|xₐ/Scaleₐ|. It is part of the model format.
type rayTable struct {
	Mesh  lattice.Mesh
	Scale star.Vec
	// Values are the omitted variances times dilution, which makes them nearly constant.
	Values []float64
}

// dilution is roughly by how much a ray of that length, in Scale, averages out the omitted waves.
func dilution(length float64) float64 { return math.Sqrt(1 + length*length) }

func (t *rayTable) eachCorner(x star.Vec, f func(node int, weight float64)) {
	var scaled, place star.Vec
	for axis := range t.Mesh.Dims {
		scaled[axis] = math.Abs(x[axis]) / t.Scale[axis]
		place[axis] = math.Asinh(scaled[axis])
	}
	share := 1 / dilution(scaled.Norm())
	eachCorner(&t.Mesh, place, func(node int, weight float64) { f(node, share*weight) })
}

func (t *rayTable) at(q star.Quantity, x star.Vec) (variance float64) {
	if q == star.Point {
		return t.Values[0]
	}
	t.eachCorner(x, func(node int, weight float64) { variance += weight * t.Values[node] })
	return variance
}

func newOmitted(m *modes, stretch star.Vec, data *Data) *omitted {
	const tablePoints = 8
	o, box, mesh := &omitted{}, lattice.Box{Dims: m.dims}, &data.summary.Mesh
	var cutoff star.Vec
	for axis := range m.dims {
		cutoff[axis], o.rays.Scale[axis] = m.axes[axis].cutoff*stretch[axis], math.Pi/m.axes[axis].cutoff
		box.Max[axis] = math.Asinh(max(-mesh.Min[axis], mesh.Max[axis]) / o.rays.Scale[axis])
	}
	table := lattice.NewGrid(box, tablePoints, tablePoints, tablePoints)
	o.rays.Mesh, o.weights = table.Mesh(1, lattice.Linear), make([][shellCount]float64, table.Len())
	volumes, places := o.placeShells(floats.Min(cutoff[:m.dims]), stretch[:m.dims]), table.Points()
	parallel.For(parallel.Workers(), len(places), func(_, node int) {
		var scaled, x star.Vec
		for axis := range m.dims {
			scaled[axis] = math.Sinh(places[node][axis])
			x[axis] = scaled[axis] * o.rays.Scale[axis] / stretch[axis]
		}
		for i, radius := range o.shells {
			o.weights[node][i] = dilution(scaled.Norm()) * volumes[i] * outside(radius, cutoff[:m.dims], x)
		}
	})
	o.sumOverStars(data)
	return o
}

// placeShells spreads the shells from the lowest cutoff to a thousand times that, crowded where a
// smooth kernel has all its omitted variance. It returns their volumes for a unit solid angle.
func (o *omitted) placeShells(lowest float64, stretch []float64) (volumes [shellCount]float64) {
	const span = 7
	for i := range o.shells {
		s := (float64(i) + 0.5) / shellCount
		o.shells[i] = lowest * math.Exp(span*s*s)
		volumes[i] = 2 * span * s / shellCount * math.Pow(o.shells[i]/(2*math.Pi), float64(len(stretch))) / floats.Prod(stretch)
	}
	return volumes
}

// outside integrates sinc²(ω·x/2) over the directions in which a frequency of the given radius is
// beyond the cutoff. Its nodes crowd about the plane across the ray, where a long ray has its weight.
func outside(radius float64, cutoff []float64, x star.Vec) (sum float64) {
	const latitudes = 12
	frame, peak, longitudes := frameOf(x), max(radius*x.Norm()/2, 1e-3), 2
	if len(cutoff) == 3 && radius < floats.Norm(cutoff, 2) {
		longitudes = 16
	}
	top := math.Atan(peak * math.Pi / 2)
	for i := range latitudes {
		tan := math.Tan(top * (float64(i) + 0.5) / latitudes)
		sin, cos := math.Sincos(tan / peak)
		weight := 2 * top / latitudes * (1 + tan*tan) / peak * sincSquared(peak*sin)
		turn := 0.0
		if len(cutoff) == 3 {
			weight, turn = weight*cos*2*math.Pi/float64(longitudes), math.Phi*float64(i)
		}
		for j := range longitudes {
			across, up := math.Sincos(2 * math.Pi * (float64(j) + turn) / float64(longitudes))
			for axis, limit := range cutoff {
				if radius*math.Abs(sin*frame[0][axis]+cos*(up*frame[1][axis]+across*frame[2][axis])) > limit {
					sum += weight
					break
				}
			}
		}
	}
	return sum
}

// frameOf returns orthogonal unit vectors: one along x, one across it in the plane z = 0, and a third.
func frameOf(x star.Vec) [3]star.Vec {
	sinL, cosL := math.Sincos(math.Atan2(x[1], x[0]))
	sinB, cosB := math.Sincos(math.Atan2(x[2], math.Hypot(x[0], x[1])))
	return [3]star.Vec{{cosB * cosL, cosB * sinL, sinB}, {-sinL, cosL, 0}, {-sinB * cosL, -sinB * sinL, cosB}}
}

func (o *omitted) sumOverStars(data *Data) {
	mesh, ofNodes := &data.summary.Mesh, make([]float64, len(o.weights))
	for _, q := range data.quantities {
		data.summary.EachCell(q, func(at [3]int, ofWeight, _ []float64) {
			var middle star.Vec
			for axis, cells := range mesh.Cells {
				middle[axis] = (float64(at[axis]) + 0.5) / float64(cells)
			}
			if q == star.Point {
				ofNodes[0] += ofWeight[0]
				return
			}
			o.rays.eachCorner(mesh.At(middle), func(node int, weight float64) { ofNodes[node] += weight * ofWeight[0] })
		})
	}
	for node, weight := range ofNodes {
		floats.AddScaled(o.ofStars[:], weight, o.weights[node][:])
	}
}

func (o *omitted) spectrum(prior gp.Prior) []float64 {
	values, spectrum := make([]float64, shellCount), logSpectrum(prior, o.rays.Mesh.Dims)
	for i, frequency := range o.shells {
		values[i] = math.Exp(spectrum(frequency))
	}
	return values
}

// trace is v τ, the omitted variance of the observations summed under their weights.
func (o *omitted) trace(prior gp.Prior) float64 { return floats.Dot(o.ofStars[:], o.spectrum(prior)) }

func (o *omitted) table(prior gp.Prior) rayTable {
	t, spectrum := o.rays, o.spectrum(prior)
	for node := range o.weights {
		t.Values = append(t.Values, floats.Dot(o.weights[node][:], spectrum))
	}
	return t
}
