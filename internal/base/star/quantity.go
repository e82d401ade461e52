package star

// Quantity is what is measured or predicted at a position.
type Quantity int

// The quantities. Stored files hold their numbers.
const (
	// Ray is the dust between the Sun and the position: its extinction, or its average density.
	Ray Quantity = iota
	// Point is the density at the position.
	Point
)

// Quantities lists both quantities.
var Quantities = [...]Quantity{Ray, Point}

// Length is the factor from an average density at x to what a catalog holds: an extinction, or a density.
func (q Quantity) Length(x Vec) float64 {
	if q == Ray {
		return x.Norm()
	}
	return 1
}
