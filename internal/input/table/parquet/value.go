//go:build !lite

package parquet

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/big"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// putter stores a value that is not null, as a cell of the block's next row.
type putter func(b *table.Block, column int, v *parquet.Value) error

func putterFor(t parquet.Type) putter {
	if t.LogicalType() == nil {
		return putPhysical
	}
	switch logical := t.LogicalType().Value.(type) {
	case *format.IntType:
		if !logical.IsSigned {
			return putUnsigned
		}
	case *format.Float16Type:
		return putHalf
	case *format.DecimalType:
		return asText(func(v *parquet.Value) string { return decimal(v, logical.Scale) })
	case *format.DateType:
		return asText(func(v *parquet.Value) string {
			return time.Unix(0, 0).UTC().AddDate(0, 0, int(v.Int32())).Format(time.DateOnly)
		})
	case *format.TimestampType:
		return asText(func(v *parquet.Value) string { return timestamp(v.Int64(), logical) })
	case *format.UUIDType:
		return asText(func(v *parquet.Value) string {
			id := v.ByteArray()
			return fmt.Sprintf("%x-%x-%x-%x-%x", id[:4], id[4:6], id[6:8], id[8:10], id[10:])
		})
	}
	return putPhysical
}

func putPhysical(b *table.Block, column int, v *parquet.Value) error {
	switch v.Kind() {
	case parquet.Double:
		b.PutFloat(b.Rows, column, v.Double(), 64)
	case parquet.Float:
		b.PutFloat(b.Rows, column, float64(v.Float()), 32)
	case parquet.Int64:
		b.PutInt(b.Rows, column, v.Int64())
	case parquet.Int32:
		b.PutInt(b.Rows, column, int64(v.Int32()))
	case parquet.Boolean:
		b.PutBool(b.Rows, column, v.Boolean())
	case parquet.Int96:
		return b.PutText(b.Rows, column, []byte(v.Int96().String()))
	default:
		if len(v.ByteArray()) > table.MaxRowSize {
			return table.ErrRowTooLarge
		}
		return b.PutText(b.Rows, column, b.Keep(bytes.TrimRight(v.ByteArray(), "\x00")))
	}
	return nil
}

func putUnsigned(b *table.Block, column int, v *parquet.Value) error {
	if v.Kind() == parquet.Int32 {
		b.PutUint(b.Rows, column, uint64(v.Uint32()))
	} else {
		b.PutUint(b.Rows, column, v.Uint64())
	}
	return nil
}

// putHalf decodes IEEE 754 binary16.
func putHalf(b *table.Block, column int, v *parquet.Value) error {
	bits := binary.LittleEndian.Uint16(v.ByteArray())
	exponent, fraction := int(bits>>10&0x1f), float64(bits&0x3ff)
	value := math.Ldexp(1024+fraction, exponent-25)
	switch exponent {
	case 0:
		value = math.Ldexp(fraction, -24)
	case 0x1f:
		value = math.NaN()
	}
	if bits>>15 == 1 {
		value = -value
	}
	b.PutFloat(b.Rows, column, value, 32)
	return nil
}

func asText(text func(*parquet.Value) string) putter {
	return func(b *table.Block, column int, v *parquet.Value) error {
		return b.PutText(b.Rows, column, []byte(text(v)))
	}
}

// maxScale is the most decimals that Arrow's widest decimal has.
const maxScale = 76

func decimal(v *parquet.Value, scale int32) string {
	unscaled := new(big.Int)
	switch v.Kind() {
	case parquet.Int32:
		unscaled.SetInt64(int64(v.Int32()))
	case parquet.Int64:
		unscaled.SetInt64(v.Int64())
	default: // big-endian two's complement
		digits := v.ByteArray()
		if unscaled.SetBytes(digits); len(digits) > 0 && digits[0] >= 0x80 {
			unscaled.Sub(unscaled, new(big.Int).Lsh(big.NewInt(1), uint(8*len(digits))))
		}
	}
	scale = min(max(scale, 0), maxScale)
	return new(big.Rat).SetFrac(unscaled, new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(scale)), nil)).FloatString(int(scale))
}

func timestamp(ticks int64, t *format.TimestampType) string {
	instant := time.Unix(0, ticks)
	switch t.Unit.Value.(type) {
	case *format.MilliSeconds:
		instant = time.UnixMilli(ticks)
	case *format.MicroSeconds:
		instant = time.UnixMicro(ticks)
	}
	if t.IsAdjustedToUTC {
		return instant.UTC().Format(time.RFC3339Nano)
	}
	return instant.UTC().Format("2006-01-02T15:04:05.999999999")
}
