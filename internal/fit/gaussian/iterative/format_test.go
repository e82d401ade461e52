package iterative

import (
	"bytes"
	"encoding/gob"
	"math"
	"os"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/base/lattice"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/gp/gptest"
	"github.com/dustmap-operator/dustmap/internal/fit/gaussian/kernel"
	"github.com/dustmap-operator/dustmap/internal/input/simulate"
)

func smallField(t *testing.T) gp.Field {
	t.Helper()
	p := gptest.Fixed(lattice.NewGrid(simulate.Clouds.Box, 3, 3, 3), kernel.Matern32, 200, 2e-9)
	return solve(t, p, gptest.Extinctions(simulate.Clouds, 500, 1), 14).Field
}

func encode(t *testing.T, f gp.Field) []byte {
	t.Helper()
	var buffer bytes.Buffer
	if err := gob.NewEncoder(&buffer).Encode(&f); err != nil {
		t.Fatal(err)
	}
	return buffer.Bytes()
}

func decode(data []byte) (f gp.Field, err error) {
	err = gob.NewDecoder(bytes.NewReader(data)).Decode(&f)
	return f, err
}

func TestAStoredFieldPredictsTheSame(t *testing.T) {
	want := smallField(t)
	got, err := decode(encode(t, want))
	if err != nil {
		t.Fatal(err)
	}
	gptest.RequireSame(t, got, want, simulate.Clouds.Box, 0)
}

func TestSamplesThatDoNotFitTheirMeshAreRefused(t *testing.T) {
	f, _ := smallField(t).(*field)
	f.mesh.Cells[0]++
	if _, err := decode(encode(t, f)); err == nil {
		t.Error("decoded it")
	}
}

// The file must never be written again: it stands for the maps that users have stored.
func TestTheFirstFormatStillOpens(t *testing.T) {
	data, err := os.ReadFile("testdata/field-v1.gob")
	if err != nil {
		t.Fatal(err)
	}
	f, err := decode(data)
	if err != nil {
		t.Fatal(err)
	}
	for q, want := range map[star.Quantity][2]float64{star.Ray: {0.00909470937949, 0.00240907724904}, star.Point: {6.27132609865e-05, 2.01688318746e-05}} {
		got := gptest.Predict(f, q, []star.Vec{{120, -70, 15}})
		if !(math.Abs(got.Mean[0]/want[0]-1) < 1e-9 && math.Abs(got.Std[0]/want[1]-1) < 1e-9) {
			t.Errorf("quantity %d: got %v, want %v", q, got, want)
		}
	}
}
