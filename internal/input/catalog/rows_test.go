package catalog

import (
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/star"
)

// readRows returns the names and then the cells of a table, and each row's position or nil.
func readRows(t *testing.T, spec v1alpha1.Catalog) (cells [][]string, positions []*star.Vec) {
	t.Helper()
	rows, err := OpenRows(t.Context(), spec, "")
	if err != nil {
		t.Fatal(err)
	}
	cells = append(cells, rows.Columns())
	if err := rows.Each(t.Context(), func(batch *RowBatch) error {
		for i, row := range batch.Cells {
			var texts []string
			for _, cell := range row {
				texts = append(texts, string(cell))
			}
			cells, positions = append(cells, texts), append(positions, nil)
			if batch.HasPosition[i] {
				positions[len(positions)-1] = new(batch.Positions[i])
			}
		}
		return nil
	}); err != nil {
		t.Fatal(err)
	}
	return cells, positions
}

func distanceBetween(a, b star.Vec) float64 {
	return star.Vec{a[0] - b[0], a[1] - b[1], a[2] - b[2]}.Norm()
}

func TestRowsKeepCellsAndOrder(t *testing.T) {
	dir := t.TempDir()
	writeAt(t, filepath.Join(dir, "1.csv"), "source_id,note,l,b,plx\n6636090334814214529,\"a, \"\"b\"\"\nc\",0,0,2.0\n007,,0,0,-1\n")
	writeAt(t, filepath.Join(dir, "2.csv"), "PLX b l note source_id\n4 0 0 null 9\n")
	cells, positions := readRows(t, v1alpha1.Catalog{URL: filepath.Join(dir, "*.csv"), Columns: named{ID: "source_id"}})
	if diff := cmp.Diff([][]string{
		{"source_id", "note", "l", "b", "plx"},
		{"6636090334814214529", "a, \"b\"\nc", "0", "0", "2.0"},
		{"007", "", "0", "0", "-1"},
		{"9", "null", "0", "0", "4"},
	}, cells); diff != "" {
		t.Errorf("cells (-want +got):\n%s", diff)
	}
	if diff := cmp.Diff([]*star.Vec{{500}, nil, {250}}, positions); diff != "" {
		t.Errorf("positions (-want +got):\n%s", diff)
	}
}
