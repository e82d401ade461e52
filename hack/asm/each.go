package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The routines of package lanes that treat each lane on its own.

func (l line) addProducts(a, b line) {
	for i, v := range l {
		asm.VFMADD231PS(a[i], b[i], v)
	}
}

func combineLines(set isa) {
	function("combine"+set.name, "func(dst, base, src [][16]float32, by *[16]float32)")
	by := set.loadLine(at(param("by")))
	updateLines(set, func(sum line, src operand.Mem) { sum.addProducts(by, set.loadLine(src)) })
}

func dotOfLines(set isa) {
	function("dot"+set.name, "func(dst *[16]float32, a, b [][16]float32)")
	a, count := sliceParam("a")
	b, _ := sliceParam("b")
	chains := []line{set.zeroLine(), set.zeroLine()}
	add := func(sums ...line) {
		for _, sum := range sums {
			sum.addProducts(set.loadLine(at(a)), set.loadLine(at(b)))
			advance(lineSize, a, b)
		}
	}
	countDown(count, len(chains), func() { add(chains...) })
	countDown(count, 1, func() { add(chains[0]) })
	chains[0].add(chains[1])
	chains[0].store(at(param("dst")))
	leave()
}

// eachRun emits a routine over runs of values and weights. Run leaves the pointers at the next one.
func eachRun(name string, run func(values, weights, length reg.Register)) {
	function(name, "func(values [][16]float32, weights []float32, lengths []uint32)")
	values, _ := sliceParam("values")
	weights, _ := sliceParam("weights")
	lengths, runs := sliceParam("lengths")
	countDown(runs, 1, func() {
		length := asm.GP64()
		asm.MOVLQZX(at(lengths), length)
		run(values, weights, length)
		advance(4, lengths)
	})
	leave()
}

func sumOutwards(set isa) {
	eachRun("sumOutwards"+set.name, func(values, weights, length reg.Register) {
		sum := set.zeroLine()
		countDown(length, 1, func() {
			sum.addProduct(set.broadcast32(at(weights)), set.loadLine(at(values)))
			sum.store(at(values))
			advance(lineSize, values)
			advance(float32Size, weights)
		})
	})
}

func sumInwards(set isa) {
	eachRun("sumInwards"+set.name, func(values, weights, length reg.Register) {
		sum, index, size := set.zeroLine(), load(length), inLines(load(length))
		asm.ADDQ(size, values)
		value := load(values)
		countDown(index, 1, func() {
			asm.SUBQ(imm(lineSize), value)
			sum.add(set.loadLine(at(value)))
			product := set.zeroLine()
			product.addProduct(set.broadcast32(at(weights).Idx(index, float32Size)), sum)
			product.store(at(value))
		})
		asm.LEAQ(at(weights).Idx(length, float32Size), weights)
	})
}
