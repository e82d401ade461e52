package catalog

import (
	"testing"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/star"
)

// The positions are those of astropy 5.2: SkyCoord(ra, dec, distance).galactic.cartesian.
func TestEquatorialAgreesWithAstropy(t *testing.T) {
	for _, c := range []struct {
		row  string
		want star.Vec
	}{
		{"17:45:40.04,-29:00:28.1,0.125", star.Vec{7999.993617745953, -7.782786578355626, -6.445483461712229}},
		{"00 00 01.5,-00 30 00,20", star.Vec{-2.537331875908894, 24.376176599349545, -43.58169296102221}},
		{"23h59m59.9s,+89d59m00s,1", star.Vec{-483.85101398051137, 747.1258839313954, 455.73140096965193}},
		{"5:35:17.3,-5:23:28,2.5", star.Vec{-329.9778511884846, -183.01321251789332, -132.743292745474}},
		{"253.45840143189537,-55.54049891187545,0.5", star.Vec{1763.0650439721007, -908.4548908957817, -257.5099258886648}},
		{"12,75,10", star.Vec{-52.824225445128775, 82.26827664974941, 21.012659593742487}},
	} {
		_, got := readRows(t, v1alpha1.Catalog{URL: write(t, "stars.csv", "ra,dec,parallax\n"+c.row)})
		if len(got) != 1 || got[0] == nil || distanceBetween(*got[0], c.want) > 1e-13*c.want.Norm() {
			t.Errorf("%s is at %v, want %v", c.row, got, c.want)
		}
	}
}
