package frame

import (
	"math"
	"slices"

	"github.com/dustmap-operator/dustmap/internal/base/star"
)

// Conversion takes unit vectors from one frame to ICRS.
type Conversion struct {
	// aberration is the E-terms that FK4 positions include.
	aberration star.Vec
	rotation   matrix
}

// ToICRS returns the conversion of an equatorial or ecliptic frame, or nil if it needs none.
func (f Frame) ToICRS() *Conversion {
	centuries := (f.Equinox - 2000) / 100
	switch f.System {
	case FK5:
		return &Conversion{rotation: precession(centuries).times(fk5Bias).transposed()}
	case Ecliptic:
		obliquity := polynomial(centuries, 84381.406, -46.836769, -0.0001831, 0.0020034)
		return &Conversion{rotation: about(x, obliquity).times(precession(centuries)).times(dynamicalBias).transposed()}
	case FK4NoETerms:
		return &Conversion{rotation: fromFK4(f.Equinox)}
	case FK4:
		return &Conversion{aberration: eTerms(f.Equinox), rotation: fromFK4(f.Equinox)}
	default:
		return nil
	}
}

// Apply converts a unit vector.
func (c *Conversion) Apply(v star.Vec) star.Vec {
	along := c.aberration.Dot(v)
	for i := range v {
		v[i] += along*v[i] - c.aberration[i]
	}
	v = c.rotation.apply(v)
	return v.Scale(1 / v.Norm())
}

// The small turns from ICRS to FK5, and to the mean equator of J2000 (USNO Circular 179, 3.5).
var (
	fk5Bias       = about(x, 0.0199).times(about(y, 0.0091)).times(about(z, -0.0229))
	dynamicalBias = about(x, 0.0068192).times(about(y, -0.016617)).times(about(z, -0.0146))
)

// precession turns the mean equator of J2000 to that of t centuries later (Capitaine et al. 2003, eq. 40).
func precession(t float64) matrix {
	return eulerTurn(
		polynomial(t, 2.650545, 2306.083227, 0.2988499, 0.01801828, -0.000005971, -0.0000003173),
		polynomial(t, 0, 2004.191903, -0.4294934, -0.04182264, -0.000007089, -0.0000001274),
		polynomial(t, -2.650545, 2306.077181, 1.0927348, 0.01826837, -0.000028596, -0.0000002904),
	)
}

func eulerTurn(zeta, theta, zed float64) matrix {
	return about(z, -zed).times(about(y, theta)).times(about(z, -zeta))
}

// FK4 at B1950 to FK5 at J2000, and its change in a century (Murray 1989, A&A 218, 325, eqs. 28 and 29).
var (
	b1950ToJ2000 = matrix{
		{0.9999256794956877, -0.0111814832204662, -0.0048590038153592},
		{0.0111814832391717, 0.9999374848933135, -0.0000271625947142},
		{0.0048590037723143, -0.0000271702937440, 0.9999881946023742},
	}
	fk4Drift = matrix{
		{-0.0026455262e-6, -1.1539918689e-6, 2.1111346190e-6},
		{1.1540628161e-6, -0.0129042997e-6, 0.0236021478e-6},
		{-2.1112979048e-6, -0.0056024448e-6, 0.0102587734e-6},
	}
)

// fromFK4 precesses to B1950 after Newcomb, and goes on through FK5. The stars are taken to have
// been observed at the equinox.
func fromFK4(equinox float64) matrix {
	start := (besselianOf(equinox) - 1850) / 1000
	span, rate := 0.1-start, polynomial(start, 23035.545, 139.720, 0.060)
	newcomb := eulerTurn(
		polynomial(span, 0, rate, 30.240-0.27*start, 17.995),
		polynomial(span, 0, polynomial(start, 20051.12, -85.29, -0.37), -42.65-0.37*start, -41.8),
		polynomial(span, 0, rate, 109.480+0.39*start, 18.325),
	)
	toFK5 := b1950ToJ2000
	for i := range toFK5 {
		for j := range toFK5[i] {
			toFK5[i][j] += fk4Drift[i][j] * (equinox - 1950) / 100
		}
	}
	return fk5Bias.transposed().times(toFK5).times(newcomb)
}

// eTerms is the part of the annual aberration that is due to the eccentricity of the Earth's orbit.
func eTerms(equinox float64) star.Vec {
	const aberration = 20.49552 * arcsecond
	t := (equinox - julianOf(1950)) / 100
	size := aberration * polynomial(t, 0.01673011, -0.00004193, -0.000000126)
	sinPerigee, cosPerigee := math.Sincos(arcsecond * polynomial(t, 1015489.951, 6190.67, 1.65, 0.012))
	sinTilt, cosTilt := math.Sincos(arcsecond * polynomial((equinox-2000)/100, 84381.448, -46.815))
	return star.Vec{sinPerigee, -cosPerigee * cosTilt, -cosPerigee * sinTilt}.Scale(size)
}

// polynomial takes its coefficients from the constant up.
func polynomial(t float64, coefficients ...float64) (sum float64) {
	for _, coefficient := range slices.Backward(coefficients) {
		sum = sum*t + coefficient
	}
	return sum
}
