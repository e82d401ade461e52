package main

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"time"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"

	"github.com/dustmap-operator/dustmap/internal/numeric/linalg"
)

func init() { comparisons["blas"] = compareBLAS }

//go:embed blas.py
var blasScript string

// routine is a dense operation on n × n matrices, which overwrites c.
type routine struct {
	name   string
	flops  float64 // in units of n³
	target float64
	run    func(n int, a, b, c []float64)
}

var routines = []routine{
	{"GEMM", 2, 0.85, func(n int, a, b, c []float64) {
		linalg.Threaded.Dgemm(blas.NoTrans, blas.NoTrans, n, n, n, 1, a, n, b, n, 1, c, n)
	}},
	{"SYRK", 1, 0.85, func(n int, a, _, c []float64) {
		linalg.Threaded.Dsyrk(blas.Lower, blas.Trans, n, n, 1, a, n, 1, c, n)
	}},
	{"TRSM", 1, 0.85, func(n int, a, _, c []float64) {
		linalg.Threaded.Dtrsm(blas.Right, blas.Lower, blas.Trans, blas.NonUnit, n, n, 1, a, n, c, n)
	}},
	{"Cholesky", 1.0 / 3, 0.7, func(n int, _, _, c []float64) {
		if !linalg.Cholesky(blas64.General{Rows: n, Cols: n, Stride: n, Data: c}) {
			panic("a diagonally dominant matrix did not factorise")
		}
	}},
}

// turns is how often each side is timed. They alternate, so that a busy spell hits both.
const turns = 3

// Short calls need more of both turns and calls to outlast such a spell.
var blasSizes = []struct{ n, turns, calls int }{{1024, 2 * turns, 10}, {4096, turns, 1}}

// settle outlasts the spinning of OpenBLAS's threads after a call.
const settle = 200 * time.Millisecond

func compareBLAS(ctx context.Context, report func(result)) (err error) {
	cmd := python(ctx, blasScript)
	requests, inErr := cmd.StdinPipe()
	answers, outErr := cmd.StdoutPipe()
	if err := errors.Join(inErr, outErr, cmd.Start()); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, requests.Close(), cmd.Wait()) }()
	for _, size := range blasSizes {
		operands := dominantMatrices(size.n)
		for _, r := range routines {
			ours, theirs := math.Inf(1), math.Inf(1)
			for range size.turns {
				seconds, err := askOpenBLAS(requests, answers, r.name, size.n, size.calls)
				if err != nil {
					return err
				}
				time.Sleep(settle)
				ours, theirs = min(ours, r.bestTime(size.n, size.calls, operands)), min(theirs, seconds)
			}
			report(r.result(size.n, ours, theirs))
		}
	}
	return nil
}

func askOpenBLAS(requests io.Writer, answers io.Reader, name string, n, calls int) (seconds float64, err error) {
	fmt.Fprintln(requests, name, n, calls)
	if _, err := fmt.Fscanln(answers, &seconds); err != nil {
		return 0, fmt.Errorf("no answer from Python, which needs python3-scipy: %w", err)
	}
	return seconds, nil
}

// dominantMatrices returns matrices whose triangles are well conditioned and positive definite.
func dominantMatrices(n int) (matrices [4][]float64) {
	rng := rand.New(rand.NewPCG(1, 1))
	for i := range matrices {
		a := make([]float64, n*n)
		for j := range a {
			a[j] = rng.Float64() - 0.5
		}
		for j := range n {
			a[j*n+j] += float64(n)
		}
		matrices[i] = a
	}
	return matrices
}

func (r routine) bestTime(n, calls int, operands [4][]float64) float64 {
	a, b, start, c := operands[0], operands[1], operands[2], operands[3]
	best := math.Inf(1)
	for range calls {
		copy(c, start)
		began := time.Now()
		r.run(n, a, b, c)
		best = min(best, time.Since(began).Seconds())
	}
	return best
}

func (r routine) result(n int, ours, theirs float64) result {
	speed := func(seconds float64) string {
		return fmt.Sprintf("%.0f GFLOP/s", r.flops*float64(n*n*n)/seconds/1e9)
	}
	return result{
		work: fmt.Sprintf("%s, n=%d, against OpenBLAS", r.name, n),
		ours: speed(ours), theirs: speed(theirs), ratio: theirs / ours, target: r.target,
	}
}
