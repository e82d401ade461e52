package trainer_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/trainer"
)

// A ReadMe changes how a table is read while the table and the spec stay as they are.
func TestACatalogThatIsReadOtherwiseIsFittedAnew(t *testing.T) {
	dir, rule := t.TempDir(), strings.Repeat("-", 80)+"\n"
	describe := func(unit string) {
		write(t, dir, "ReadMe", []byte("Byte-by-byte Description of file: stars.dat\n"+rule+
			" 1- 3 I3 pc x\n 5- 7 I3 pc y\n 9-11 I3 "+unit+" Av\n13-13 I1 --- e_Av\n"+rule))
	}
	var rows []byte
	for i := 1; i <= 20; i++ {
		rows = fmt.Appendf(rows, "%3d %3d %3d 1\n", 30*i, 40*i, 5*i)
	}
	dm := dustMap(t, table(write(t, dir, "stars.dat", rows)), "grid: {points: [3, 3]}", "kernel: {learn: false, lengthScale: 500, variance: 1e-6}")
	describe("mag")
	first := mustFit(t, dm)
	if again := mustFit(t, dm); again.Run != first.Run {
		t.Errorf("an unchanged refit made the run %s", again.Run)
	}
	describe("0.1mag")
	if ratio := mustFit(t, dm).Kernel.Mean / first.Kernel.Mean; math.Abs(ratio-0.1) > 0.01 {
		t.Errorf("a tenth of the unit gave %g of the density", ratio)
	}
}

func TestANameThatCannotNameARunIsRefusedFirst(t *testing.T) {
	dm := dustMap(t, table("absent.csv"))
	dm.Name = "Orion A"
	if _, err := trainer.Fit(t.Context(), dm, trainer.Options{}); !fault.IsInput(err) || !strings.Contains(err.Error(), "metadata.name") {
		t.Errorf("got %v", err)
	}
}
