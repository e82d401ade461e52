package votable

import (
	"strconv"
	"strings"

	"github.com/dustmap-operator/dustmap/internal/input/table"
	"github.com/dustmap-operator/dustmap/internal/input/table/bigendian"
)

// field says how a column is stored.
type field struct {
	bigendian.Field
	// count is the number of values in a cell. In one of variable length, it is that in each of the
	// elements that its prefix counts.
	count    int
	variable bool
	nullText string
}

var types = map[string]bigendian.Type{
	"boolean": bigendian.Logical, "bit": bigendian.Bit, "char": bigendian.Char, "unicodeChar": bigendian.UnicodeChar,
	"unsignedByte": bigendian.Uint8, "short": bigendian.Int16, "int": bigendian.Int32, "long": bigendian.Int64,
	"float": bigendian.Float32, "double": bigendian.Float64, "floatComplex": bigendian.Float32, "doubleComplex": bigendian.Float64,
}

func newField(datatype, arraysize string) (field, bool) {
	t, ok := types[datatype]
	f := field{Field: bigendian.Field{Type: t, Scale: 1}, count: 1, variable: strings.HasSuffix(arraysize, "*")}
	if arraysize != "" && !f.variable {
		for axis := range strings.SplitSeq(arraysize, "x") {
			n, err := strconv.ParseUint(axis, 10, 21)
			if f.count *= int(n); err != nil || f.count > table.MaxRowSize {
				return f, false
			}
		}
	}
	if strings.HasSuffix(datatype, "Complex") {
		f.count *= 2
	}
	return f, ok
}

func (f *field) setNull(text string) {
	f.nullText = text
	if null, err := strconv.ParseInt(text, 10, 64); err == nil {
		f.Null = &null
	}
}
