package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The sizes of package lanes.
const (
	lineWidth   = 16
	float32Size = 4
	lineSize    = lineWidth * float32Size
	panelRows   = 4
)

func generateLanes() {
	for _, set := range []isa{avx2, avx512} {
		multiplyPanel(set)
		multiplySparse(set)
		scaleLines(set)
		mixLines(set)
		gramOfLines(set)
		combineLines(set)
		dotOfLines(set)
		sumOutwards(set)
		sumInwards(set)
	}
}

// line is the registers that hold 16 float32 values.
type line []reg.Register

func (s isa) zeroLine() line {
	l := make(line, lineSize/s.size())
	for i := range l {
		l[i] = s.zero()
	}
	return l
}

func (s isa) loadLine(from operand.Mem) line {
	l := make(line, lineSize/s.size())
	for i := range l {
		l[i] = s.vector()
		asm.VMOVUPS(from.Offset(i*s.size()), l[i])
	}
	return l
}

func (s isa) broadcast32(from operand.Mem) reg.Register {
	v := s.vector()
	asm.VBROADCASTSS(from, v)
	return v
}

func (l line) store(to operand.Mem) {
	for i, v := range l {
		asm.VMOVUPS(v, to.Offset(i*lineSize/len(l)))
	}
}

func (l line) add(other line) {
	for i, v := range l {
		asm.VADDPS(other[i], v, v)
	}
}

func (l line) addProduct(factor reg.Register, other line) {
	for i, v := range l {
		asm.VFMADD231PS(other[i], factor, v)
	}
}

// inLines turns a count of lines into a count of bytes, in place.
func inLines(count reg.Register) reg.Register {
	asm.SHLQ(operand.U8(6), count)
	return count
}

// advance moves pointers on by a number of bytes.
func advance(bytes int, pointers ...reg.Register) {
	for _, pointer := range pointers {
		asm.ADDQ(imm(bytes), pointer)
	}
}

// panelProduct is the state of multiplyPanel as it moves along the lines.
type panelProduct struct {
	isa
	record
	src, srcRow, srcStep reg.Register
	offset               reg.Register // into dst and base
}

func multiplyPanel(set isa) {
	function("multiplyPanel"+set.name, "func(p *byte)")
	r := record{"product", param("p")}
	p := panelProduct{set, r, load(r.field("src")), inLines(load(r.field("srcRow"))), inLines(load(r.field("srcStep"))), load(imm(0))}
	count := load(r.field("count"))
	if set == avx512 {
		countDown(count, 4, func() { p.tile(4) })
	}
	countDown(count, 1, func() { p.tile(1) })
	leave()
}

// tile sums that many lines of each of the panel's rows in registers.
func (p panelProduct) tile(lines int) {
	sums := make([][panelRows]line, lines)
	for l := range sums {
		for r := range panelRows {
			sums[l][r] = p.zeroLine()
		}
	}
	var pairs []reg.Register // each reaches two lines
	for l := range lines {
		if l%2 == 0 {
			pairs = append(pairs, load(p.src))
		}
		asm.ADDQ(p.srcStep, p.src)
	}
	weights := load(p.field("weights"))
	countDown(load(p.field("depth")), 1, func() {
		values := make([]line, lines)
		for l := range values {
			values[l] = p.loadLine(rowAt(pairs[l/2], p.srcStep, l%2))
		}
		for r := range panelRows {
			factor := p.broadcast32(at(weights).Offset(r * float32Size))
			for l := range values {
				sums[l][r].addProduct(factor, values[l])
			}
		}
		advance(panelRows*float32Size, weights)
		for _, pair := range pairs {
			asm.ADDQ(p.srcRow, pair)
		}
	})
	p.finish(sums)
}

// finish adds the base, if there is one, and stores the rows that exist.
func (p panelProduct) finish(sums [][panelRows]line) {
	row, step := inLines(load(p.field("dstRow"))), inLines(load(p.field("dstStep")))
	over := func(start reg.Register, visit func(line, operand.Mem)) {
		done := newLabel("rows")
		asm.ADDQ(p.offset, start)
		for r := range panelRows {
			asm.CMPQ(p.field("rows"), imm(r))
			asm.JLE(done)
			pointer := load(start)
			for l := range sums {
				visit(sums[l][r], at(pointer))
				asm.ADDQ(step, pointer)
			}
			asm.ADDQ(row, start)
		}
		place(done)
	}
	base := load(p.field("base"))
	asm.TESTQ(base, base)
	unless(asm.JZ, func() { over(base, func(sum line, from operand.Mem) { sum.add(p.loadLine(from)) }) })
	over(load(p.field("dst")), line.store)
	for range sums {
		asm.ADDQ(step, p.offset)
	}
}

func multiplySparse(set isa) {
	function("multiplySparse"+set.name, "func(dst, src [][16]float32, lengths []uint32, entries []uint64)")
	const entrySize, chains = 8, 3
	dst, rows := sliceParam("dst")
	src, _ := sliceParam("src")
	lengths, _ := sliceParam("lengths")
	entries, count := sliceParam("entries")
	ahead := asm.Load(asm.Param("entries").Cap(), asm.GP64())
	asm.SUBQ(count, ahead)
	addEntries := func(sums ...line) {
		for i, sum := range sums {
			entry, col := record{"Entry", entries}, asm.GP64()
			asm.MOVLQZX(at(entries).Idx(ahead, entrySize).Offset(i*entrySize), col)
			asm.PREFETCHT0(at(src).Idx(inLines(col), 1))
			asm.MOVLQZX(entry.field("Col").Offset(i*entrySize), col)
			sum.addProduct(set.broadcast32(entry.field("Value").Offset(i*entrySize)), set.loadLine(at(src).Idx(inLines(col), 1)))
		}
		advance(len(sums)*entrySize, entries)
	}
	countDown(rows, 1, func() {
		sums, length := []line{set.zeroLine(), set.zeroLine(), set.zeroLine()}, asm.GP64()
		asm.MOVLQZX(at(lengths), length)
		countDown(length, chains, func() { addEntries(sums...) })
		countDown(length, 1, func() { addEntries(sums[0]) })
		sums[0].add(sums[1])
		sums[0].add(sums[2])
		sums[0].store(at(dst))
		advance(4, lengths)
		advance(lineSize, dst)
	})
	leave()
}

// updateLines emits the loop of a routine that sets each line of dst to that of base, if there is a
// base, plus what add makes of the line of src.
func updateLines(set isa, add func(sum line, src operand.Mem)) {
	dst, count := sliceParam("dst")
	base, hasBase := sliceParam("base")
	src, _ := sliceParam("src")
	countDown(count, 1, func() {
		sum := set.zeroLine()
		add(sum, at(src))
		asm.TESTQ(hasBase, hasBase)
		unless(asm.JZ, func() {
			sum.add(set.loadLine(at(base)))
			advance(lineSize, base)
		})
		sum.store(at(dst))
		advance(lineSize, dst, src)
	})
	leave()
}

func scaleLines(set isa) {
	function("scale"+set.name, "func(dst, base, src [][16]float32, factors []float32)")
	factors, _ := sliceParam("factors")
	updateLines(set, func(sum line, src operand.Mem) {
		sum.addProduct(set.broadcast32(at(factors)), set.loadLine(src))
		advance(float32Size, factors)
	})
}

func mixLines(set isa) {
	function("mix"+set.name, "func(dst, base, src [][16]float32, by *[16][16]float32)")
	by := at(param("by"))
	row := func(i int) line { return set.loadLine(by.Offset(i * lineSize)) }
	if set == avx512 { // which has room for the whole matrix
		var rows [lineWidth]line
		for i := range rows {
			rows[i] = row(i)
		}
		row = func(i int) line { return rows[i] }
	}
	updateLines(set, func(sum line, src operand.Mem) {
		chains := [2]line{sum, set.zeroLine()}
		for i := range lineWidth {
			chains[i%2].addProduct(set.broadcast32(src.Offset(i*float32Size)), row(i))
		}
		sum.add(chains[1])
	})
}

func gramOfLines(set isa) {
	function("gram"+set.name, "func(dst *[16][16]float32, a, b [][16]float32)")
	dst, atOnce := at(param("dst")), lineWidth
	if set == avx2 {
		atOnce = 4
	}
	for first := 0; first < lineWidth; first += atOnce {
		a, count := sliceParam("a")
		b, _ := sliceParam("b")
		sums := make([]line, atOnce)
		for i := range sums {
			sums[i] = set.zeroLine()
		}
		countDown(count, 1, func() {
			values := set.loadLine(at(b))
			for i, sum := range sums {
				sum.addProduct(set.broadcast32(at(a).Offset((first+i)*float32Size)), values)
			}
			advance(lineSize, a, b)
		})
		for i, sum := range sums {
			sum.store(dst.Offset((first + i) * lineSize))
		}
	}
	leave()
}
