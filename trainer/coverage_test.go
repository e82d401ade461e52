package trainer_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

func TestOneFieldIsWarnedOfAndTheWholeSkyIsNot(t *testing.T) {
	for field, want := range map[[2]float64]bool{{14, 15}: true, {360, 180}: false} {
		random, rows := rand.New(rand.NewPCG(1, 2)), []byte("l,b,distance,Av,e_Av\n")
		for range 500 {
			b := math.Asin(math.Sin(field[1]*math.Pi/360)*(2*random.Float64()-1)) * 180 / math.Pi
			distance := 300 + 2700*random.Float64()
			rows = fmt.Appendf(rows, "%g,%g,%g,%g,0.05\n", field[0]*(random.Float64()-0.5), b, distance, 3e-4*distance)
		}
		got := mustFit(t, dustMap(t, table(write(t, t.TempDir(), "stars.csv", rows)), "grid: {points: [3, 3, 3]}"))
		if warns(got, "lie in only") != want {
			t.Errorf("a field of %g degrees gave %q", field, got.Warnings)
		}
	}
}
