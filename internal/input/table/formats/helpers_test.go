package formats_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/dustmap-operator/dustmap/internal/input/table"
	"github.com/dustmap-operator/dustmap/internal/input/table/tabletest"
)

func tryRead[T string | tabletest.File](tb testing.TB, content T) (tabletest.Content, error) {
	tb.Helper()
	file := tabletest.File(content)
	return tabletest.Read(tb, file, table.Whole(file))
}

func read[T string | tabletest.File](t *testing.T, content T) tabletest.Content {
	t.Helper()
	got, err := tryRead(t, content)
	if err != nil {
		t.Fatal(err)
	}
	return got
}

// wantTexts compares the names and then each row, with bars between the cells.
func wantTexts(t *testing.T, got tabletest.Content, want ...string) {
	t.Helper()
	rows := []string{strings.Join(got.Names(), "|")}
	for _, row := range got.Texts {
		rows = append(rows, strings.Join(row, "|"))
	}
	if diff := cmp.Diff(want, rows); diff != "" {
		t.Errorf("table (-want +got):\n%s", diff)
	}
}
