package catalog

import (
	"context"
	"crypto/sha256"
	"fmt"
	"strconv"
	"strings"

	"k8s.io/apimachinery/pkg/util/intstr"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/input/table"
	"github.com/dustmap-operator/dustmap/internal/input/table/formats"
)

// mostTables is how many of a file's tables are searched for stars, and named in a message.
const mostTables = 16

// open lists a catalog's files, picks their table and settles its roles. With an error that
// settings can mend, it also returns what it found.
func open(ctx context.Context, spec v1alpha1.Catalog, dir string, need purpose) (files, *plan, error) {
	f, err := listFiles(ctx, spec, dir)
	if err != nil {
		return f, nil, err
	}
	return f.settle(ctx, spec, need)
}

// settle is [open] for files that are listed.
func (f files) settle(ctx context.Context, spec v1alpha1.Catalog, need purpose) (files, *plan, error) {
	names, err := f.tables(ctx)
	var p *plan
	switch {
	case err != nil:
	case spec.Table != nil && !names.has(f.options.Table):
		err = fault.Inputf("%s has no table %s, but holds %s; set catalog.table to one of them", f.list[0].Name, spec.Table, names)
	case spec.Table != nil || len(names) == 1:
		p, err = resolve(ctx, f, spec, need)
	default:
		p, err = f.chooseTable(ctx, names, spec, need)
	}
	if p != nil && f.options.Description != nil {
		p.note("the columns are as the ReadMe beside the table describes them")
		p.correct("ReadMe %x", sha256.Sum256(f.options.Description))
	}
	return f, p, err
}

func choiceOf(setting *intstr.IntOrString) table.Choice {
	if setting == nil {
		return table.Choice{}
	}
	if number, err := strconv.Atoi(setting.String()); err == nil && number > 0 {
		return table.Choice{Number: number}
	}
	return table.Choice{Name: setting.String()}
}

// tableNames has the name of each table in a file, which may be empty.
type tableNames []string

// tables lists those of the first file.
func (f files) tables(ctx context.Context) (tableNames, error) {
	in, err := table.NewInput(ctx, f.list[0], table.Whole(f.list[0]))
	names := tableNames{""} // a fault of the content comes again when the table is opened
	if err == nil {
		names = formats.Tables(in, f.options)
	}
	in.Close()
	return names, in.Failure()
}

func (t tableNames) has(choice table.Choice) bool {
	for i, name := range t {
		if choice.Picks(i+1, name) {
			return true
		}
	}
	return false
}

func (t tableNames) label(number int) string {
	if t[number-1] == "" {
		return strconv.Itoa(number)
	}
	return fmt.Sprintf("%d %.60q", number, t[number-1])
}

func (t tableNames) String() string {
	if len(t) == 1 {
		return "one table (" + t.label(1) + ")"
	}
	labels := make([]string, min(len(t), mostTables))
	for i := range labels {
		labels[i] = t.label(i + 1)
	}
	return fmt.Sprintf("%d tables (%s)", len(t), strings.Join(labels, ", "))
}

// chooseTable narrows the files to their first table that holds stars, and says what it leaves out.
func (f *files) chooseTable(ctx context.Context, names tableNames, spec v1alpha1.Catalog, need purpose) (*plan, error) {
	type attempt struct {
		number int
		plan   *plan
		err    error
	}
	var first attempt
	var withStars []attempt
	for number := 1; number <= min(len(names), mostTables) && len(withStars) < 2; number++ {
		f.options.Table.Number = number
		p, err := resolve(ctx, *f, spec, need)
		if err != nil && !fault.IsInput(err) {
			return nil, err
		}
		if number == 1 {
			first = attempt{number, p, err}
		}
		// A first table that is damaged may well be the one with the stars.
		if p != nil && p.holdsStars() || p == nil && number == 1 {
			withStars = append(withStars, attempt{number, p, err})
		}
	}
	chosen := append(withStars, first)[0]
	f.options.Table.Number = chosen.number
	what := fmt.Sprintf("the file holds %s, and only table %d is read; set catalog.table to choose another", names, chosen.number)
	switch {
	case chosen.err != nil:
		return chosen.plan, fault.Inputf("%w. Also, %s", chosen.err, what)
	case len(withStars) > 1:
		chosen.plan.warn("%s", what)
	default:
		chosen.plan.note("%s", what)
	}
	if chosen.number > 1 {
		chosen.plan.correct("table %d", chosen.number)
	}
	return chosen.plan, nil
}
