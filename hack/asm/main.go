// Command asm prints the amd64 assembly of a numerical package. Run it with `make generate`.
//
// The Go declarations of the routines are written by hand, beside the plain versions that say what
// they compute. Fields of structs are found by name, through the compiler's go_asm.h.
package main

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
	"github.com/mmcloughlin/avo/reg"
)

// asm collects the instructions of the file being generated.
var asm = build.NewContext()

var generators = map[string]func(){
	"lanes":   generateLanes,
	"linalg":  generateLinalg,
	"vecmath": generateVecmath,
}

func main() {
	if len(os.Args) != 2 || generators[os.Args[1]] == nil {
		log.Fatal("usage: asm PACKAGE")
	}
	asm.ConstraintExpr("!noasm")
	generators[os.Args[1]]()
	os.Exit(build.Main(&build.Config{ErrOut: os.Stderr, Passes: []pass.Interface{
		pass.Func(includeOffsets),
		pass.Compile,
		pass.FunctionPass(checkRegisters),
		&pass.Output{Writer: os.Stdout, Printer: printer.NewGoAsm(printer.Config{Name: "hack/asm"})},
	}}, asm))
}

func includeOffsets(file *ir.File) error {
	file.Includes = append(file.Includes, "go_asm.h")
	return nil
}

// checkRegisters refuses an AVX2 routine that was given one of the registers that AVX-512 added.
func checkRegisters(f *ir.Function) error {
	if strings.HasSuffix(f.Name, avx512.name) {
		return nil
	}
	for _, instruction := range f.Instructions() {
		for _, r := range instruction.Registers() {
			if r.Kind() == reg.KindVector && reg.ToPhysical(r).PhysicalIndex() >= 16 {
				return fmt.Errorf("%s needs more than 16 vector registers", f.Name)
			}
		}
	}
	return nil
}

// function starts a routine.
func function(name, signature string) {
	asm.Function(name)
	asm.SignatureExpr(signature)
}

// leave ends a routine, sparing the SSE code of its caller the cost of dirty upper lanes.
func leave() {
	asm.VZEROUPPER()
	asm.RET()
}

// param loads an integer or pointer parameter.
func param(name string) reg.Register { return asm.Load(asm.Param(name), asm.GP64()) }

// sliceParam loads the address and the length of a slice parameter.
func sliceParam(name string) (base, length reg.Register) {
	return asm.Load(asm.Param(name).Base(), asm.GP64()), asm.Load(asm.Param(name).Len(), asm.GP64())
}

// record is a Go struct that a routine reaches through a pointer.
type record struct {
	typeName string
	pointer  reg.Register
}

// field is the first word of a field: of a slice, its address.
func (r record) field(name string) operand.Mem {
	return operand.Mem{Symbol: operand.Symbol{Name: r.typeName + "_" + name}, Base: r.pointer}
}

// inner is a field that is itself a struct.
func (r record) inner(name, typeName string) record {
	return record{r.typeName + "_" + name + "+" + typeName, r.pointer}
}

// load copies a word to a new register.
func load(from operand.Op) reg.Register {
	to := asm.GP64()
	asm.MOVQ(from, to)
	return to
}

// inBytes turns a count of float64 values into a count of bytes, in place.
func inBytes(count reg.Register) reg.Register {
	asm.SHLQ(operand.U8(3), count)
	return count
}

// at is the memory that a register points to.
func at(pointer reg.Register) operand.Mem { return operand.Mem{Base: pointer} }

// rowAt is the memory 0, 1 or 2 strides past a pointer.
func rowAt(pointer, stride reg.Register, row int) operand.Mem {
	if row == 0 {
		return at(pointer)
	}
	return at(pointer).Idx(stride, uint8(row))
}

// imm is a constant, not negative, for integer arithmetic.
func imm(n int) operand.Op { return operand.U32(n) }
