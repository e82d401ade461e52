package sizing

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/memory"
)

func TestWhichSpecsAreIterativeAndWhichRefine(t *testing.T) {
	spec := func(solver v1alpha1.Solver, learn bool, points ...int32) v1alpha1.DustMapSpec {
		return v1alpha1.DustMapSpec{
			Training: v1alpha1.Training{Solver: solver}, Kernel: v1alpha1.Kernel{Learn: &learn}, Grid: v1alpha1.Grid{Points: points},
		}
	}
	for name, c := range map[string]struct {
		spec            v1alpha1.DustMapSpec
		starts, refines bool
	}{
		"nothing set":            {v1alpha1.DustMapSpec{}, false, true},
		"a fixed kernel":         {spec(v1alpha1.SolverAuto, false), false, false},
		"a small grid":           {spec(v1alpha1.SolverAuto, true, 25, 25, 8), false, false},
		"a large grid":           {spec(v1alpha1.SolverAuto, true, 26, 25, 8), true, false},
		"Direct on a large grid": {spec(v1alpha1.SolverDirect, true, 26, 25, 8), false, false},
		"Direct":                 {spec(v1alpha1.SolverDirect, true), false, false},
		"Iterative":              {spec(v1alpha1.SolverIterative, true), true, true},
	} {
		if starts, refines := StartsIterative(c.spec), Refines(c.spec); starts != c.starts || refines != c.refines {
			t.Errorf("%s: starts with Iterative %t, refines %t", name, starts, refines)
		}
	}
}

func TestADefaultSpecAsksForRoomToRefine(t *testing.T) {
	var spec v1alpha1.DustMapSpec
	if got := Memory(spec); got > 2<<30 || got < Iterative(spec, []int32{94, 101, 26}) || Least(spec) > got/2 {
		t.Errorf("it asks for %s, and needs at least %s", fmt.Sprint(got>>20, " MiB"), fmt.Sprint(Least(spec)>>20, " MiB"))
	}
}

func TestTheLargestGridIsRefusedWithItsNeed(t *testing.T) {
	spec := v1alpha1.DustMapSpec{Grid: v1alpha1.Grid{Points: []int32{4096, 4096, 4096}}, Training: v1alpha1.Training{Solver: v1alpha1.SolverDirect}}
	if memory.Available() == math.MaxInt64 {
		t.Skip("this system does not tell its memory")
	}
	if err := memory.Check(Least(spec), "this grid", "shrink it"); !fault.IsInput(err) || !strings.Contains(err.Error(), "GiB of memory") {
		t.Errorf("got %v", err)
	}
}
