package simulate

import (
	"context"
	"io"
	"strconv"

	"github.com/dustmap-operator/dustmap/internal/numeric/parallel"
)

// WriteCSV writes the catalog as a table, to nine significant digits.
func (c Catalog) WriteCSV(ctx context.Context, w io.Writer) error {
	header := "x,y,z,"[:2*c.Field.Box.Dims] + "extinction,extinction_error,true_extinction,true_density\n"
	if _, err := io.WriteString(w, header); err != nil {
		return err
	}
	texts := make([][]byte, 4*parallel.Workers())
	for first := int64(0); first < c.blocks(); first += int64(len(texts)) {
		if err := ctx.Err(); err != nil {
			return err
		}
		parallel.For(parallel.Workers(), len(texts), func(_, i int) { texts[i] = c.appendText(texts[i][:0], first+int64(i)) })
		for _, text := range texts {
			if _, err := w.Write(text); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c Catalog) appendText(text []byte, block int64) []byte {
	cells := func(values ...float64) {
		for _, value := range values {
			text = append(strconv.AppendFloat(text, value, 'g', 9, 64), ',')
		}
	}
	for _, s := range c.appendBlock(nil, block) {
		cells(s.Position[:c.Field.Box.Dims]...)
		cells(s.Extinction.Value, s.Extinction.Error, s.TrueExtinction.Value, s.TrueDensity.Value)
		text[len(text)-1] = '\n'
	}
	return text
}
