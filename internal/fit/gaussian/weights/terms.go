package weights

import (
	"iter"
	"math"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/score"
)

// term is a measurement, with what a map expects of it.
type term struct {
	position star.Vec
	quantity star.Quantity
	value    float64
	// known is the noise variance without the scatter.
	known          float64
	mean, variance float64
}

// residual2 is R.
func (t term) residual2() float64 { return (t.value-t.mean)*(t.value-t.mean) + t.variance }

func measurement(s *star.Star, q star.Quantity) star.Measurement {
	if q == star.Ray {
		return s.Extinction
	}
	return s.Density
}

// terms yields the stars' measurements of quantity q. The guide, if there is one, gives the effect of
// distance errors and, if predicted, the mean and variance.
func (m *Model) terms(q star.Quantity, stars []star.Star, guide gp.Predictor, predicted bool) iter.Seq[term] {
	return func(yield func(term) bool) {
		var own, density expectations
		if guide != nil && predicted {
			own = expect(guide, q, stars, func(s *star.Star) bool { return measurement(s, q).Present })
		}
		if guide != nil && q == star.Ray {
			density = expect(guide, star.Point, stars, m.blurs)
		}
		coherence := coherenceUnder(guide)
		for i := range stars {
			s := &stars[i]
			y := measurement(s, q)
			if !y.Present {
				continue
			}
			t := term{position: s.Position, quantity: q, value: y.Value, known: y.Error * y.Error}
			if own.left() {
				mean, variance := own.next()
				d := q.Length(s.Position)
				t.mean, t.variance = d*mean, d*d*variance
			}
			if density.left() && m.blurs(s) {
				mean, variance := density.next()
				t.known += (mean*mean + variance*coherence(s)) * s.DistanceError * s.DistanceError
			}
			if !yield(t) {
				return
			}
		}
	}
}

// blurs reports whether the error of the star's distance adds to that of its extinction.
func (m *Model) blurs(s *star.Star) bool {
	return m.DistanceErrors && s.DistanceError > 0 && s.Extinction.Present
}

// coherenceUnder returns the share of the density's variance at a star that is left in its average
// over the error of the star's distance. It is 1 for errors well within the length scale. Without it,
// a short length scale would inflate the noise of far stars from round to round.
func coherenceUnder(guide gp.Predictor) func(*star.Star) float64 {
	field, ok := guide.(gp.Field)
	if !ok {
		return func(*star.Star) float64 { return 1 }
	}
	k := field.Prior().Kernel()
	return func(s *star.Star) float64 {
		distance := s.Position.Norm()
		if distance == 0 {
			return 1
		}
		// One length stands for all that a normal error may take. This one is exact for large errors.
		length := math.Sqrt(math.Pi/2) * s.DistanceError
		return k.Variance(star.Ray, s.Position.Scale(length/distance))
	}
}

// expectations is a queue of predictions.
type expectations struct{ means, variances []float64 }

func expect(guide gp.Predictor, q star.Quantity, stars []star.Star, wanted func(*star.Star) bool) expectations {
	var at []star.Vec
	for i := range stars {
		if wanted(&stars[i]) {
			at = append(at, stars[i].Position)
		}
	}
	e := expectations{make([]float64, len(at)), make([]float64, len(at))}
	if len(at) > 0 {
		guide.Predict(q, at, e.means, e.variances)
	}
	return e
}

func (e *expectations) left() bool { return len(e.means) > 0 }

func (e *expectations) next() (mean, variance float64) {
	mean, variance = e.means[0], e.variances[0]
	e.means, e.variances = e.means[1:], e.variances[1:]
	return mean, variance
}

// Cases pairs the stars' measurements of quantity q with a map's predictions of them, noise included.
func (m *Model) Cases(q star.Quantity, stars []star.Star, field gp.Predictor) []score.Case {
	var cases []score.Case
	for t := range m.terms(q, stars, field, true) {
		cases = append(cases, score.Case{
			Value: t.value, Mean: t.mean, Scale: math.Sqrt(t.variance + m.variance(t)), Length: q.Length(t.position),
		})
	}
	return cases
}
