package formats_test

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/dustmap-operator/dustmap/internal/input/table"
	"github.com/dustmap-operator/dustmap/internal/input/table/tabletest"
)

func TestParquetTypes(t *testing.T) {
	type row struct {
		Big    uint64    `parquet:"big"`
		Single float32   `parquet:"single"`
		Maybe  *float64  `parquet:"maybe,optional"`
		Price  int64     `parquet:"price,decimal(2:10)"`
		Name   string    `parquet:"name,dict"`
		List   []int32   `parquet:"list,list"`
		When   time.Time `parquet:"when,timestamp(millisecond)"`
		Nested struct {
			OK bool `parquet:"ok"`
		} `parquet:"nested"`
	}
	when := time.Date(2020, 1, 2, 3, 4, 5, 0, time.UTC)
	var file bytes.Buffer
	if err := parquet.Write(&file, []row{
		{Big: 1<<64 - 1, Single: 0.1, Price: -1234, Name: "a", List: []int32{1, 2}, When: when},
		{Maybe: new(2.5), When: when},
	}, parquet.KeyValueMetadata("table_meta_yaml", "datatype:\n- {name: maybe, unit: kpc}")); err != nil {
		t.Fatal(err)
	}
	got := read(t, file.String())
	wantTexts(t, got, "big|single|maybe|price|name|list|when|nested.ok",
		"18446744073709551615|0.1||-12.34|a|[1,2]|2020-01-02T03:04:05Z|false", "0|0|2.5|0.00|||2020-01-02T03:04:05Z|false")
	if got.Columns[2].Unit != "kpc" {
		t.Errorf("astropy's unit came out as %q", got.Columns[2].Unit)
	}
}

func TestParquetPagesOfAnySizeReadAlike(t *testing.T) {
	rows := tabletest.Rows(5000)
	want := read(t, tabletest.Writers["Parquet"](rows))
	for _, size := range []int{1, 777, 1 << 20} {
		var file bytes.Buffer
		if err := parquet.Write(&file, rows, parquet.PageBufferSize(size)); err != nil {
			t.Fatal(err)
		}
		if got := read(t, file.String()); !slices.EqualFunc(got.Texts, want.Texts, slices.Equal) {
			t.Errorf("pages of %d bytes gave other rows", size)
		}
	}
}

func TestParquetPagesThatAskForTooMuchAreRefused(t *testing.T) {
	const firstPage = len("PAR1")
	file := tabletest.Writers["Parquet"](tabletest.Rows(50))
	for name, c := range map[string]struct {
		spoil func(*format.PageHeader)
		want  string
	}{
		"unpacked size": {func(h *format.PageHeader) { h.CompressedPageSize, h.UncompressedPageSize = 1, math.MaxInt32 }, "limit of 256 MiB"},
		"stored size":   {func(h *format.PageHeader) { h.CompressedPageSize = math.MaxInt32 }, "more than its column holds"},
		"values":        {func(h *format.PageHeader) { h.DataPageHeaderV2.V.NumValues = math.MaxInt32 }, "more than its column holds"},
	} {
		t.Run(name, func(t *testing.T) {
			var header format.PageHeader
			protocol, rest := new(thrift.CompactProtocol), bytes.NewReader(file[firstPage:])
			if err := thrift.NewDecoder(protocol.NewReader(rest)).Decode(&header); err != nil {
				t.Fatal(err)
			}
			c.spoil(&header)
			spoilt, err := thrift.Marshal(protocol, &header)
			if err != nil {
				t.Fatal(err)
			}
			if _, err := tryRead(t, slices.Concat(file[:firstPage], spoilt, file[len(file)-rest.Len():])); err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %v, want %q", err, c.want)
			}
		})
	}
}

func TestADamagedLZ4PageIsRefused(t *testing.T) {
	type row struct {
		Name *string `parquet:"name,optional"`
	}
	const name = "a name that repeats"
	for version := 1; version <= 2; version++ {
		var file bytes.Buffer
		rows := append(slices.Repeat([]row{{new(name)}}, 5000), row{})
		if err := parquet.Write(&file, rows, parquet.Compression(&parquet.Lz4Raw), parquet.DataPageVersion(version)); err != nil {
			t.Fatal(err)
		}
		whole := tabletest.File(file.Bytes())
		if _, err := tabletest.Read(t, whole, table.Whole(whole)); err != nil {
			t.Fatalf("pages of version %d: %v", version, err)
		}
		// The name is spelt out once, and then referred back to. This points before the page's start.
		copy(whole[bytes.Index(whole, []byte(name+"\x13\x00"))+len(name):], "\xff\xff")
		if _, err := tabletest.Read(t, whole, table.Whole(whole)); err == nil || !strings.Contains(err.Error(), "damaged") {
			t.Errorf("a damaged page of version %d gave %v", version, err)
		}
	}
}
