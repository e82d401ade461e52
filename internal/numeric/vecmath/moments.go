package vecmath

// Sample is a place U in the unit cube, with two numbers to take moments of.
type Sample struct {
	U             [3]float64
	Weight, Value float64
}

// maxPowers is the most powers of one coordinate that a moment takes: those of a product of cubics.
const maxPowers = 7

// AddMoments adds the moments that interpolation from nodes[a] ≤ 4 nodes along each axis a needs:
//
//	ofValue[i][j][k]  += Σ Value·U₀ⁱ U₁ʲ U₂ᵏ    with powers below nodes[a]
//	ofWeight[i][j][k] += Σ Weight·U₀ⁱ U₁ʲ U₂ᵏ   with powers below 2·nodes[a]−1.
//
// It is fastest for nodes = {4, 4, 4} and a multiple of 16 samples.
func AddMoments(ofWeight, ofValue []float64, nodes [3]int, samples []Sample) {
	if nodes == cubic {
		best.addCubicMoments((*cubicWeights)(ofWeight), (*cubicValues)(ofValue), samples)
	} else {
		addMomentsPlain(ofWeight, ofValue, nodes, samples)
	}
}

// Cubic interpolation in three dimensions, where nearly all the time goes.
var cubic = [3]int{4, 4, 4}

type (
	cubicWeights = [maxPowers * maxPowers * maxPowers]float64
	cubicValues  = [4 * 4 * 4]float64
)

func addMomentsPlain(ofWeight, ofValue []float64, nodes [3]int, samples []Sample) {
	squared := [3]int{2*nodes[0] - 1, 2*nodes[1] - 1, 2*nodes[2] - 1}
	var powers [3][maxPowers]float64
	for i := range samples {
		sample := &samples[i]
		for axis, u := range sample.U {
			power := 1.0
			for n := range squared[axis] {
				powers[axis][n] = power
				power *= u
			}
		}
		addOuterProduct(ofWeight, sample.Weight, &powers, squared)
		addOuterProduct(ofValue, sample.Value, &powers, nodes)
	}
}

func addOuterProduct(dst []float64, scale float64, factors *[3][maxPowers]float64, shape [3]int) {
	zs := factors[2][:shape[2]]
	for _, x := range factors[0][:shape[0]] {
		for _, y := range factors[1][:shape[1]] {
			xy, line := scale*x*y, dst[:len(zs)]
			for k, z := range zs {
				line[k] += xy * z
			}
			dst = dst[len(zs):]
		}
	}
}
