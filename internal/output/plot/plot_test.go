package plot

import (
	"encoding/base64"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/base/testenv"
)

func TestSkyPixelsLieWhereTheGraticulePutsThem(t *testing.T) {
	const height = 30
	for k, d := range SkyPixels(height) {
		wantU, wantV := 1-(float64(k%(2*height))+0.5)/height, 2*(float64(k/(2*height))+0.5)/height-1
		if wantU*wantU+wantV*wantV >= 1 {
			continue
		}
		u, v := hammer(math.Atan2(d[1], d[0])*180/math.Pi, math.Asin(d[2])*180/math.Pi)
		if !(star.Vec{u - wantU, v - wantV, d.Norm() - 1}.Norm() < 1e-9) {
			t.Fatalf("pixel %d looks along %v, which is drawn at %g, %g", k, d, u, v)
		}
	}
}

func TestPicturesHaveTheirFirstRowAtTheBottomAndBrightenWithValue(t *testing.T) {
	scale := Scale{Axis{Max: 1}, Inferno}
	_, data, _ := strings.Cut(scale.paint(Raster{2, 2, []float64{-5, 0.5, math.NaN(), 7}}), ",")
	got, err := png.Decode(base64.NewDecoder(base64.StdEncoding, strings.NewReader(data)))
	if err != nil {
		t.Fatal(err)
	}
	for at, shade := range map[[2]int]int{{0, 1}: 0, {1, 1}: shades / 2, {0, 0}: shades, {1, 0}: shades - 1} {
		r, g, b, _ := got.At(at[0], at[1]).RGBA()
		if wantR, wantG, wantB, _ := Inferno[shade].RGBA(); r != wantR || g != wantG || b != wantB {
			t.Errorf("pixel %v is not of shade %d", at, shade)
		}
	}
}

func TestTicks(t *testing.T) {
	for _, c := range []struct {
		axis Axis
		most int
		want []string
	}{
		{Axis{Name: "x", Unit: "pc", Min: -255, Max: 255}, 7, []string{"−200", "−100", "0", "100", "200", "x (pc)"}},
		{Axis{Name: "z", Unit: "pc", Min: -420, Max: 420}, 2, []string{"−400", "0", "400", "z (pc)"}},
		{Axis{Name: "ρ", Unit: "mag/pc", Max: 3e-4}, 3, []string{"0", "1", "2", "3", "ρ (10⁻⁴ mag/pc)"}},
		{Axis{Name: "ℓ", Min: 8, Max: 120, Log: true}, 7, []string{"10", "20", "50", "100", "ℓ"}},
	} {
		ticks, title := c.axis.ticks(c.most)
		var got []string
		for _, tick := range ticks {
			got = append(got, tick.text)
		}
		if got = append(got, title); !slices.Equal(got, c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestChartsOfAnyValuesAreFinite(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		value := rapid.OneOf(rapid.Float64Range(-1e100, 1e100), rapid.SampledFrom([]float64{0, 1, 1 + 1e-15, math.NaN(), math.Inf(1)}))
		s := Series{Style: Line}
		for range rapid.IntRange(0, 3).Draw(t, "points") {
			s.Add(value.Draw(t, "x"), value.Draw(t, "y"))
		}
		svg := string(Chart{X: Axis{Log: rapid.Bool().Draw(t, "log")}, Series: []Series{s}}.HTML())
		if strings.Contains(svg, "NaN") || strings.Contains(svg, "Inf") || len(svg) > 20_000 {
			t.Fatal(svg)
		}
	})
}
