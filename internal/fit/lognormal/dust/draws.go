package dust

import (
	"math"
	"math/rand/v2"
	"sync/atomic"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/lognormal/sightline"
	"github.com/dustmap-operator/dustmap/internal/numeric/lanes"
)

// Draws are whole fields from the posterior, which are positive and fit the stars. They are made ray by
// ray as they are needed. They are safe for concurrent use.
//
// Each is a random combination δ of the field's own draws. The exponential of that in each segment
// would misfit the stars, because the errors along a ray no longer cancel. So it is the extinction that
// is drawn, as E·exp(δE/E), and then made to rise.
type Draws struct {
	field *Field
	mixes []lanes.Line
	// rays has the extinctions at a ray's nodes, draw by draw, as long as there is room.
	rays []atomic.Pointer[[]float32]
	room atomic.Int64
}

// leastShare is the least density of a draw, over the field's.
const leastShare = 0.15

// Draw returns that many draws.
func (f *Field) Draw(count int, seed uint64) *Draws {
	const cachedValues = 1 << 28
	d := &Draws{field: f, mixes: make([]lanes.Line, count), rays: make([]atomic.Pointer[[]float32], len(f.Mesh.Directions))}
	d.room.Store(cachedValues)
	rng := rand.New(rand.NewPCG(star.Mix(seed), 0))
	for i := range d.mixes {
		for k := range draws {
			d.mixes[i][k+1] = float32(rng.NormFloat64() / math.Sqrt(draws))
		}
	}
	return d
}

// LimitCache bounds the bytes of the rays that are kept from now on.
func (d *Draws) LimitCache(bytes int64) { d.room.Store(bytes / 4) }

// At sets each draw's extinction to a distance if q is [star.Ray], or else its density there.
func (d *Draws) At(dst []float64, q star.Quantity, b sightline.Beam, distance float64) {
	m := d.field.Mesh
	rays, _ := m.Rays(b)
	stencil := m.Nodes(b, distance)
	if q == star.Point {
		stencil = m.Middles(b, distance)
	}
	clear(dst)
	for k, ray := range rays {
		values, first, shells := d.along(int(ray)), m.Starts[ray], m.Starts[ray+1]-m.Starts[ray]
		for _, entry := range stencil[2*k:][:2] {
			shell, weight := int(entry.Col)-first, float64(entry.Value)
			for i := range dst {
				value := float64(values[i*shells+shell])
				if q == star.Point {
					if shell > 0 {
						value -= float64(values[i*shells+shell-1])
					}
					// Behind a cloud, rounding may swallow the little dust of a void.
					value = max(value/m.Depth(shell), leastShare*float64(d.field.densities[entry.Col]))
				}
				dst[i] += weight * value
			}
		}
	}
}

func (d *Draws) along(ray int) []float32 {
	if cached := d.rays[ray].Load(); cached != nil {
		return *cached
	}
	m := d.field.Mesh
	nodes := d.field.tables().extinctions[m.Starts[ray]:m.Starts[ray+1]]
	values := make([]float32, len(d.mixes)*len(nodes))
	precisions := make([]float64, len(nodes))
	for shell := range nodes {
		e, variance := float64(nodes[shell][0]), float64(dot(&nodes[shell], &nodes[shell]))/draws
		precisions[shell] = 1 / (variance + 1e-12*e*e)
	}
	excess, pools := make([]float64, len(nodes)), make([]pool, 0, len(nodes))
	for i := range d.mixes {
		for shell := range nodes {
			const mostFolds = 4
			e := float64(nodes[shell][0])
			excess[shell] = e * (math.Exp(min(float64(dot(&nodes[shell], &d.mixes[i]))/e, mostFolds)) - leastShare)
		}
		makeRising(excess, precisions, pools)
		for shell := range nodes {
			values[i*len(nodes)+shell] = float32(max(excess[shell], 0) + leastShare*float64(nodes[shell][0]))
		}
	}
	if d.room.Add(-int64(len(values))) >= 0 {
		d.rays[ray].Store(&values)
	}
	return values
}

// dot leaves out the mode's lane.
func dot(a, b *lanes.Line) (sum float32) {
	for k := 1; k < lanes.Width; k++ {
		sum += a[k] * b[k]
	}
	return sum
}

// pool is a run of values that are replaced by their weighted mean.
type pool struct {
	mean, weight float64
	length       int
}

// makeRising replaces values by the nearest that never fall, by pooling adjacent violators. Pools is scratch.
func makeRising(values, weights []float64, pools []pool) {
	for i, value := range values {
		p := pool{value, weights[i], 1}
		for ; len(pools) > 0 && pools[len(pools)-1].mean > p.mean; pools = pools[:len(pools)-1] {
			last := pools[len(pools)-1]
			p = pool{(p.mean*p.weight + last.mean*last.weight) / (p.weight + last.weight), p.weight + last.weight, p.length + last.length}
		}
		pools = append(pools, p)
	}
	for _, p := range pools {
		for i := range p.length {
			values[i] = p.mean
		}
		values = values[p.length:]
	}
}
