package text

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/dustmap-operator/dustmap/internal/base/testenv"
	"github.com/dustmap-operator/dustmap/internal/input/table"
)

func TestQuickRowAgreesWithPlainRow(t *testing.T) {
	header := table.Header{Columns: make([]table.Column, 3)}
	selection := table.Select(header)
	selection.Number(0, table.Plain)
	selection.Text(1)
	selection.Number(2, table.Plain)
	cell := rapid.SampledFrom([]string{"1", "-2.5", "3,5", "1e3", "+4", " 5", "6 ", "7\r", `"8"`, `"a""b"`, "", "-", "x", "#", `"`, "\"a\nb\""})
	testenv.Property(t, func(t *rapid.T) {
		d := &delimited{decimalComma: rapid.Bool().Draw(t, "comma")}
		d.dialect = dialect(rapid.SampledFrom([]byte(AnyDelimiter)).Draw(t, "delimiter"))
		for range 50 {
			line := fmt.Appendf(nil, "%s%c%s%[2]c%[4]s\n", cell.Draw(t, "a"), d.dialect, cell.Draw(t, "b"), cell.Draw(t, "c"))
			var quick, plain table.Block
			for _, b := range []*table.Block{&quick, &plain} {
				b.Reset(selection)
				b.Reserve(1)
				b.Raw, b.DecimalComma = line, d.decimalComma
			}
			end, ok := d.quickRow(&quick, 0)
			if !ok {
				continue
			}
			_, err := d.plainRow(&plain, line[:d.dialect.recordEnd(line, 0)], nil)
			got, want := fmt.Sprint(quick.Numbers(0), quick.Texts(0)), fmt.Sprint(plain.Numbers(0), plain.Texts(0))
			if err != nil || plain.Rows != 1 || got != want || end != d.dialect.recordEnd(line, 0) {
				t.Fatalf("%q: quickly %s, plainly %s in %d rows (%v)", line, got, want, plain.Rows, err)
			}
		}
	})
}
