package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"sigs.k8s.io/yaml"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/output/plot"
)

// origin is what a map was made from.
type origin struct {
	Facts, Rows, Columns table
	Notes, Files         []string
	FileCount            int
	Spec                 []string // lines of YAML
}

var skipReasons = map[string]string{
	star.SkipCut.String():           "removed by a cut",
	star.SkipNoPosition.String():    "no position",
	star.SkipNoDistance.String():    "no usable distance",
	star.SkipNoMeasurement.String(): "no measurement",
	star.SkipNoError.String():       "no error on the measurement",
	star.SkipOutsideGrid.String():   "outside the box",
}

func describeOrigin(o *Run) (origin, error) {
	d, stars := &o.Details, o.Result.Stars
	spec, err := yaml.Marshal(d.Spec)
	if err != nil {
		return origin{}, err
	}
	from := origin{
		Facts: facts(o), Notes: d.Catalog.Notes, Files: d.Files, FileCount: d.FileCount,
		Spec: strings.Split(strings.TrimSpace(string(spec)), "\n"),
	}
	from.Rows.add("Read", count(stars.Read))
	from.Rows.add("Fitted", count(stars.Train))
	from.Rows.add("Held out", count(stars.Test))
	from.Rows.add("Skipped", count(stars.Skipped))
	for _, reason := range slices.Sorted(maps.Keys(stars.SkippedBy)) {
		from.Rows.add("– "+cmp.Or(skipReasons[reason], reason), count(stars.SkippedBy[reason]))
	}
	for _, role := range slices.Sorted(maps.Keys(d.Catalog.Columns)) {
		from.Columns.add(role, d.Catalog.Columns[role])
	}
	return from, nil
}

func facts(o *Run) (t table) {
	d, r, box := &o.Details, &o.Result, o.Map.Grid().Box
	t.add("Catalog", d.CatalogName())
	t.add("Format", d.Catalog.Format)
	t.add("Distance unit", d.Catalog.DistanceUnit)
	t.add("Band", r.Band)
	for axis := range box.Dims {
		t.add("Box in "+"xyz"[axis:axis+1], fmt.Sprintf("%s to %s pc", plot.Number(box.Min[axis]), plot.Number(box.Max[axis])))
	}
	t.add("Stored at", r.URL)
	t.add("Version", "dustmap "+d.Version)
	t.Rows = slices.DeleteFunc(t.Rows, func(row []string) bool { return row[1] == "" })
	return t
}
