package store_test

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/storage/store"
)

// sample was stored by the first release. It is never written again: what users stored must open.
const sample = "testdata/v1"

func TestTheFirstFormatOpens(t *testing.T) {
	record := wantMap(t, sample, "map-1")
	var details struct{ Version string }
	must(t, json.Unmarshal(record.Details, &details))
	if record.ELBO != result.ELBO || *record.Test != *result.Test || record.Inputs != "inputs" ||
		!record.Finished.Equal(minute(2)) || details.Version != "v1" {
		t.Errorf("got %+v", record)
	}

	dir := t.TempDir()
	must(t, os.CopyFS(dir, os.DirFS(sample)))
	loc, err := store.Claim(t.Context(), dir, owner)
	must(t, err)
	wantList(t, runNames(t, loc), "map-3", "map-2", "map-1")
	wantCheckpoint(t, loc.Run("map-3").Checkpoints("inputs"), "read", "state")
	var summary string
	if found, err := loc.Summaries().Get(t.Context(), record.Summaries[0], format, into(&summary)); !found || summary != "summary" {
		t.Errorf("got the summary %q and %v", summary, err)
	}
	publish(t, loc, "map-4", 4)
	must(t, loc.Prune(t.Context(), 1))
	wantList(t, runNames(t, loc), "map-4", "map-2") // a rejected run is counted apart
	must(t, loc.Close())
}

func TestAnEditedRecord(t *testing.T) {
	const key = "runs/map-1/result.json"
	data, err := os.ReadFile(filepath.Join(sample, key))
	must(t, err)
	original := string(data)
	var compact bytes.Buffer
	must(t, json.Compact(&compact, data))
	for name, c := range map[string]struct {
		text string
		want error
	}{
		"compacted":        {compact.String(), nil},
		"saved by Notepad": {"\uFEFF" + strings.ReplaceAll(original, "\n", "\r\n"), nil},
		"a value changed":  {strings.Replace(original, "0.025", "0.024", 1), store.ErrDamaged},
		"a field added":    {strings.Replace(original, "{", `{"note": 1,`, 1), store.ErrDamaged},
		"cut short":        {original[:len(original)-3], store.ErrDamaged},
		"null":             {"null", store.ErrDamaged},
		"a newer version":  {strings.Replace(original, `"formatVersion": 1`, `"formatVersion": 2`, 1), store.ErrNewerFormat},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			must(t, os.CopyFS(dir, os.DirFS(sample)))
			must(t, os.WriteFile(filepath.Join(dir, key), []byte(c.text), 0o666))
			_, _, err := readMap(t.Context(), dir)
			wantError(t, err, c.want)
		})
	}
}
