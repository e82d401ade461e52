// Package maximize finds a maximum of a smooth, costly function of one variable in few evaluations, by
// parabolas through the best point and its neighbours.
package maximize

import (
	"cmp"
	"math"
	"slices"
)

// Search is one search for a maximum.
type Search struct {
	F         func(x float64) (float64, error)
	Low, High float64
	// Trust is the distance over which F is close to a parabola.
	Trust float64
	// Enough is the gain in F that is not worth another evaluation.
	Enough float64

	tried []point // by x
}

type point struct{ x, f float64 }

const (
	maxSteps      = 30
	goldenSection = 2 - math.Phi
)

// From evaluates F at the starting points, climbs from the best of them, and returns the best x
// that it tried with the value there.
func (c *Search) From(starts ...float64) (x, f float64, err error) {
	for _, x := range starts {
		if err := c.try(x); err != nil {
			return 0, 0, err
		}
	}
	for range maxSteps {
		x, ok := c.next()
		if !ok {
			break
		}
		if err := c.try(x); err != nil {
			return 0, 0, err
		}
	}
	top := c.tried[c.best()]
	return top.x, top.f, nil
}

func (c *Search) try(x float64) error {
	x = min(max(x, c.Low), c.High)
	i, found := slices.BinarySearchFunc(c.tried, x, func(p point, x float64) int { return cmp.Compare(p.x, x) })
	if found {
		return nil
	}
	f, err := c.F(x)
	if err == nil {
		c.tried = slices.Insert(c.tried, i, point{x, f})
	}
	return err
}

func (c *Search) best() int {
	best := 0
	for i, p := range c.tried {
		if p.f > c.tried[best].f {
			best = i
		}
	}
	return best
}

// next proposes where to evaluate F, unless the climb is over.
func (c *Search) next() (float64, bool) {
	i, last := c.best(), len(c.tried)-1
	best := c.tried[i]
	switch {
	case last == 0 && best.x > c.Low:
		return best.x - c.probe(), true
	case last == 0:
		return best.x + c.probe(), true
	case i == 0:
		return c.beyond(best, c.tried[1], c.tried[min(2, last)], c.Low)
	case i == last:
		return c.beyond(best, c.tried[last-1], c.tried[max(last-2, 0)], c.High)
	default:
		return c.between(c.tried[i-1], best, c.tried[i+1])
	}
}

// probe is a step that stays well within trust.
func (c *Search) probe() float64 { return 0.7 * c.Trust }

// beyond proposes a step when the best point is the outermost. Third may repeat inner.
func (c *Search) beyond(best, inner, third point, bound float64) (float64, bool) {
	if best.x == bound {
		return c.inside(best, inner, third)
	}
	// A step that a bound cut short must not set the pace.
	gap := math.Copysign(max(math.Abs(best.x-inner.x), c.probe()), best.x-inner.x)
	if third == inner {
		return best.x + gap, true
	}
	if step, gain := vertex(best, inner, third); gain > 0 && step/gap < 1 && math.Abs(gap) < c.Trust {
		return best.x + gap, true // the top is near, so do not leap over it
	}
	return best.x + 2*gap, true
}

// inside proposes a step when the best point is on a bound, where the top may be just short of it.
func (c *Search) inside(best, inner, third point) (float64, bool) {
	gap := inner.x - best.x
	if math.Abs(gap) > c.Trust {
		return best.x + math.Copysign(c.probe(), gap), true
	}
	if third == inner || math.Abs(third.x-best.x) > c.Trust {
		return best.x + gap/2, true
	}
	step, gain := vertex(best, inner, third)
	return best.x + step, gain > c.Enough && step/gap > 0 && math.Abs(step) > c.Trust/100
}

// between proposes a step when the best point has a neighbour on each side.
func (c *Search) between(left, best, right point) (float64, bool) {
	step, gain := vertex(best, left, right)
	gains := gain > c.Enough
	if !gains && best.f-min(left.f, right.f) < c.Enough {
		return 0, false
	}
	wider := right.x - best.x
	if best.x-left.x > wider {
		wider = left.x - best.x
	}
	if narrower := right.x - left.x - math.Abs(wider); math.Abs(wider) > 4*max(narrower, c.Trust) {
		// Parabolas would creep along while the far end stayed where it is.
		return best.x + goldenSection*wider, true
	}
	if near := !gains || math.Abs(step) <= c.Trust/3; near && math.Abs(wider) > c.Trust {
		// The parabola says that we are close, but rests on a point too far away to be believed.
		return best.x + math.Copysign(c.probe(), wider), true
	}
	if !gains && best.f-max(left.f, right.f) > 200*c.Enough {
		// The top is so sharp that a slight skew would hide a gain.
		return best.x + wider/8, true
	}
	return best.x + step, gains && math.Abs(step) > c.Trust/100
}

// vertex is where the parabola through three points turns, relative to the first of them. The gain
// is positive at a maximum.
func vertex(origin, p, q point) (step, gain float64) {
	a, b := p.x-origin.x, q.x-origin.x
	slopeA, slopeB := (p.f-origin.f)/a, (q.f-origin.f)/b
	curvature := (slopeB - slopeA) / (b - a)
	step = (a - slopeA/curvature) / 2
	return step, -curvature * step * step
}
