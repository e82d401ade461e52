//go:build !(amd64 || arm64) || noasm

package lanes

import "github.com/dustmap-operator/dustmap/internal/numeric/simd"

func kernelsOf(simd.Level) kernels { return plain }

func gather(sum *Line, src []Line, row *[8]Entry) { gatherPlain(sum, src, row) }
