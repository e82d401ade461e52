//go:build !amd64 || noasm

package block

import "github.com/dustmap-operator/dustmap/internal/numeric/simd"

func kernelsOf(simd.Level) kernels { return plain }
