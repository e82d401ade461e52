package iterative

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/dustmap-operator/dustmap/internal/numeric/lanes"
)

const (
	// tolerance bounds the error eᵀA e of each solution. No prediction is then off by more than
	// √tolerance posterior standard deviations, and a typical one by that over the root of the number
	// of modes that the stars determine.
	tolerance = 0.25
	// maxIterations is twice what a hard solve takes without a preconditioner.
	maxIterations = 2000
)

// improve moves the batch's solution to within tolerance.
func (s *system) improve(ctx context.Context, b *batch, progress func(done float64)) (*lanczos, error) {
	s.setResidual(b)
	return s.iterate(ctx, &s.preconditioner, b.solution, progress)
}

// logDets returns an estimate of log det A from each sample of a batch, whose solve from zero was l.
//
// Most of such a right-hand side lies where A is the identity, and should add nothing. If rounding may
// have moved those eigenvalues, the estimates come from another solve, for the data's part alone,
// which cannot be preconditioned.
func (s *system) logDets(ctx context.Context, b *batch, l *lanczos) ([]float64, error) {
	const rounding, safeCurvature = 0x1p-24, 1e6
	estimates := l.logDets()[b.firstSample():]
	if l.curvature < safeCurvature && rounding*l.cancellation*float64(s.modes.len()) < max(1, standardError(estimates)/2) {
		floats.AddConst(s.preconditioner.logDet, estimates)
		return estimates, nil
	}
	clear(s.residual)
	for _, q := range s.data.quantities {
		copy(s.atNodes[0], b.ofData[q])
		s.backward(s.residual, s.residual, q)
	}
	l, err := s.iterate(ctx, &preconditioner{}, nil, func(float64) {})
	if err != nil {
		return nil, err
	}
	return l.logDetsOfData()[b.firstSample():], nil
}

// iterate adds A⁻¹ times the residuals to X, unless X is nil. It uses block conjugate gradients with
// an orthonormal basis W of the residuals, R = Wσ (Dubrulle, "Retooling the method of block conjugate
// gradients", 2001). The lanes share one Krylov space, so each iteration removes up to 16 of the large
// eigenvalues that clusters and precise stars cause. In effect it solves with P^(−½) A P^(−½), which
// is also at least I, and the record is of that matrix.
func (s *system) iterate(ctx context.Context, P *preconditioner, X []lanes.Line, progress func(done float64)) (*lanczos, error) {
	S, AS := s.directions, s.applied
	clear(S)
	sigma := s.turn(P)
	l, spread, first := &lanczos{start: sigma}, &identity, 0.0
	for sigma != nil {
		// As A ≥ P, eᵀA e is at most σᵀ(SᵀP S)⁻¹σ, which is the least residual in the space searched.
		inverse := spread.inverse()
		if inverse == nil {
			break
		}
		excess := math.Log(inverse.between(sigma).largestDiagonal() / tolerance)
		if excess <= 0 {
			return l, nil
		}
		if len(l.steps) == maxIterations {
			return nil, fmt.Errorf("%w in %d iterations", ErrNotConverged, maxIterations)
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		first = max(first, excess)
		progress(1 - excess/first)

		s.iterations++
		s.multiply(AS, S)
		curvature := gram(S, AS)
		xi := curvature.inverse()
		if xi == nil {
			break
		}
		s.advance(X, xi, sigma)
		zeta := s.turn(P)
		if zeta == nil {
			break
		}
		l.record(step{xi, zeta}, curvature, sigma)
		sigma, spread = zeta.times(sigma), identity.plus(spread.between(zeta.transposed()))
	}
	return nil, errRounding
}

var errRounding = fmt.Errorf("%w: the stars are too precise for its arithmetic", ErrNotConverged)

// advance takes the step ξ along the directions.
func (s *system) advance(X []lanes.Line, xi, sigma *square) {
	along, back := xi.times(sigma).rounded(), xi.scaled(-1).rounded()
	inChunks(len(s.residual), func(from, to int) {
		W := s.residual[from:to]
		if X != nil {
			lanes.Mix(X[from:to], X[from:to], s.directions[from:to], along)
		}
		lanes.Mix(W, W, s.applied[from:to], back)
	})
}

// turn factorises the residuals as Wζ with WᵀP⁻¹W = I, and makes the next directions
// P⁻¹W + Sζᵀ. It returns ζ, or nil if the residuals are not finite.
//
// Residuals that are nearly dependent, as when few stars leave little to search, take several passes
// with a shifted Gram matrix (Fukaya et al., "Shifted Cholesky QR", 2020).
func (s *system) turn(P *preconditioner) *square {
	const passes, shift = 5, 1e-5
	W, S, zeta := s.residual, s.directions, &identity
	Z := P.solve(s.applied, W)
	G := gram(W, Z)
	R, inverse := G.root()
	for pass := 0; !independent(G, R); pass++ {
		for i := range lanes.Width {
			G[i*(lanes.Width+1)] += shift*G.at(i, i) + 1e-30
		}
		if R, inverse = G.root(); R == nil {
			return nil
		}
		if pass == passes {
			break
		}
		mix(W, nil, W, inverse)
		Z = P.solve(s.applied, W)
		G, zeta = gram(W, Z), R.times(zeta)
		R, inverse = G.root()
	}
	zeta = R.times(zeta)
	normalise, carry := inverse.rounded(), zeta.transposed().rounded()
	inChunks(len(W), func(from, to int) {
		lanes.Mix(W[from:to], nil, W[from:to], normalise)
		if len(P.blocks) > 0 {
			lanes.Mix(Z[from:to], nil, Z[from:to], normalise)
		}
		lanes.Mix(S[from:to], Z[from:to], S[from:to], carry)
	})
	return zeta
}

// independent reports whether the root R of G shows each vector well out of the span of those before it.
func independent(G, R *square) bool {
	for i := range lanes.Width {
		if R == nil || R.at(i, i)*R.at(i, i) < 1e-3*G.at(i, i) {
			return false
		}
	}
	return true
}

// polish confirms a solution. In float32 the recurrence's residual drifts from the true one, so it
// starts again from that until the solution stays where it is.
func (s *system) polish(ctx context.Context, b *batch) error {
	const restarts = 4
	for range restarts {
		l, err := s.improve(ctx, b, func(float64) {})
		if err != nil || l.moved.largestDiagonal() <= 4*tolerance {
			return err
		}
	}
	return errRounding
}
