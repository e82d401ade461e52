package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// This file lets arithmetic on vectors be written as formulas: each step returns a new register.

// instruction takes its operands as the Go assembler does, with the last source first.
type instruction func(...operand.Op)

// apply is x op y.
func (s isa) apply(op instruction, x, y operand.Op) reg.Register {
	result := s.vector()
	op(y, x, result)
	return result
}

func (s isa) add(x, y operand.Op) reg.Register { return s.apply(asm.VADDPD, x, y) }
func (s isa) sub(x, y operand.Op) reg.Register { return s.apply(asm.VSUBPD, x, y) }
func (s isa) mul(x, y operand.Op) reg.Register { return s.apply(asm.VMULPD, x, y) }
func (s isa) div(x, y operand.Op) reg.Register { return s.apply(asm.VDIVPD, x, y) }
func (s isa) xor(x, y operand.Op) reg.Register { return s.apply(asm.VXORPD, x, y) }

// min and max return y if either is NaN.
func (s isa) min(x, y operand.Op) reg.Register { return s.apply(asm.VMINPD, x, y) }
func (s isa) max(x, y operand.Op) reg.Register { return s.apply(asm.VMAXPD, x, y) }

// sign is the sign bit of x alone.
func (s isa) sign(x operand.Op) reg.Register { return s.apply(asm.VANDPD, x, s.integer(1<<63)) }

// addProduct is sum + x·y, rounded once. It uses up sum.
func addProduct(sum, x reg.Register, y operand.Op) reg.Register {
	asm.VFMADD231PD(y, x, sum)
	return sum
}

// subProduct is sum − x·y, rounded once. It uses up sum.
func subProduct(sum, x reg.Register, y operand.Op) reg.Register {
	asm.VFNMADD231PD(y, x, sum)
	return sum
}

// horner is the polynomial of x with n coefficients, which it uses up.
func horner(x reg.Register, n int, coefficient func(power int) reg.Register) reg.Register {
	sum := coefficient(n - 1)
	for power := n - 2; power >= 0; power-- {
		sum = addProduct(coefficient(power), sum, x)
	}
	return sum
}

// polynomial is [horner] with constant coefficients, lowest power first.
func (s isa) polynomial(x reg.Register, coefficients []float64) reg.Register {
	return horner(x, len(coefficients), func(power int) reg.Register { return s.constant(coefficients[power]) })
}

// zeroAbove is value, or zero in the lanes where x > limit.
func (s isa) zeroAbove(value, x, limit reg.Register) reg.Register {
	const notGreater = operand.U8(0x1a)
	result := s.vector()
	if s == avx512 {
		keep := asm.K()
		asm.VCMPPD(notGreater, limit, x, keep)
		asm.VMOVAPD_Z(value, keep, result)
	} else {
		asm.VCMPPD(notGreater, limit, x, result)
		asm.VANDPD(value, result, result)
	}
	return result
}

// transpose turns as many registers as there are lanes from rows into columns.
func (s isa) transpose(rows []reg.Register) []reg.Register {
	// Each round pairs the registers that are span apart, and interleaves them in runs of span lanes.
	rows = slices.Clone(rows)
	for span := 1; span < s.lanes; span *= 2 {
		for i := range rows {
			if i&span == 0 {
				rows[i], rows[i+span] = s.interleave(rows[i], rows[i+span], span)
			}
		}
	}
	return rows
}

func (s isa) interleave(x, y reg.Register, span int) (even, odd reg.Register) {
	even, odd = s.vector(), s.vector()
	switch {
	case span == 1:
		asm.VUNPCKLPD(y, x, even)
		asm.VUNPCKHPD(y, x, odd)
	case s == avx2:
		asm.VPERM2F128(operand.U8(0x20), y, x, even)
		asm.VPERM2F128(operand.U8(0x31), y, x, odd)
	default: // takes the even pairs of lanes, or the odd: two such rounds come to the same
		asm.VSHUFF64X2(operand.U8(0x88), y, x, even)
		asm.VSHUFF64X2(operand.U8(0xdd), y, x, odd)
	}
	return even, odd
}

var constants = map[uint64]operand.Mem{}

// integer returns a register with the given bits in every lane.
func (s isa) integer(bits uint64) reg.Register {
	if _, ok := constants[bits]; !ok {
		constants[bits] = asm.StaticGlobal(fmt.Sprint("constant", len(constants)))
		asm.DataAttributes(attr.RODATA | attr.NOPTR)
		asm.AppendDatum(operand.U64(bits))
	}
	return s.broadcast(constants[bits])
}

func (s isa) constant(x float64) reg.Register { return s.integer(math.Float64bits(x)) }

// forEach emits a routine's loop over count values. The body gets the index of its first lane.
func (s isa) forEach(count reg.Register, body func(w window, i reg.Register)) {
	i, edge := load(imm(0)), s.last(count)
	countDown(count, s.lanes, func() {
		body(s.whole(), i)
		asm.ADDQ(imm(s.lanes), i)
	})
	unless(asm.JZ, func() { body(edge, i) })
	leave()
}

// scratch returns the address of room on the stack that starts on a cache line.
func scratch(size int) operand.Mem {
	const line = 64
	pointer := asm.GP64()
	asm.LEAQ(asm.AllocLocal(size+line).Offset(line-1), pointer)
	asm.ANDQ(operand.I8(-line), pointer)
	return at(pointer)
}
