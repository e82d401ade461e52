package budget

import (
	"testing"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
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
		t.Errorf("it asks for %s, and needs at least %s", size(got), size(Least(spec)))
	}
}
