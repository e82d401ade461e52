package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"

	"github.com/dustmap-operator/dustmap/internal/numeric/parallel"
	"github.com/dustmap-operator/dustmap/internal/numeric/simd"
)

// python prepares to run a script with OpenBLAS at its best: on as many threads as we use, and on
// the kernels for our instruction set, which it does not always choose on a CPU newer than itself.
func python(ctx context.Context, script string, args ...string) *exec.Cmd {
	interpreter := cmp.Or(os.Getenv("DUSTMAP_PYTHON"), "/usr/bin/python3")
	cmd := exec.CommandContext(ctx, interpreter, append([]string{"-c", script}, args...)...)
	cmd.Stderr = os.Stderr
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "OPENBLAS_") })
	cmd.Env = append(cmd.Env, fmt.Sprint("OPENBLAS_NUM_THREADS=", parallel.Workers()))
	if core, ok := map[simd.Level]string{simd.AVX2: "Haswell", simd.AVX512: "SkylakeX"}[simd.Best()]; ok {
		cmd.Env = append(cmd.Env, "OPENBLAS_CORETYPE="+core)
	}
	return cmd
}
