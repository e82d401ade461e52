package catalog

import (
	"context"
	"math"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/input/source"
	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// bindFile applies the plan to one of a catalog's files. The unit of one file's distances says
// little of the next, so a file that states none is judged by its own values.
func (p *plan) bindFile(ctx context.Context, all files, file *source.File, h table.Header) (*converter, error) {
	c, err := p.bind(h)
	if err != nil {
		return nil, fault.Inputf("%s: %w", file.Name, err)
	}
	names := p.names([]role{roleDistance, roleX, roleY, roleZ})
	if len(all.list) == 1 || p.unitIsSet || len(names) == 0 {
		return c, nil
	}
	own, sampler := *p, &sampler{files: all.only(file)}
	r := &resolver{plan: &own, table: indexColumns(h), sample: func(names ...string) [][]float64 { return sampler.rows(ctx, names) }}
	if statedLength(r.table.Columns[r.table.matches(names[0])[0]]) != "" {
		return c, nil
	}
	own.unit = r.unitOfFile(names)
	switch {
	case sampler.err != nil:
		return nil, sampler.err
	case own.unit == "":
		return nil, fault.Inputf("%s: column %q could be in pc or in kpc, and what settles that in %s is not in this file; set catalog.distanceUnit",
			file.Name, names[0], all.list[0].Name)
	}
	return own.bind(h)
}

// unitOfFile lets a file's values overrule the plan's unit only where they leave no doubt. The unit
// is empty if the file lacks what the plan's rests on.
func (r *resolver) unitOfFile(names []string) v1alpha1.DistanceUnit {
	far := quantile(r.sample(names...), 0.75, norm)
	if far > beyondTheGalaxy {
		return v1alpha1.Parsec
	}
	if unit, _ := r.witnessedUnit(names); unit != "" {
		return unit
	}
	if math.IsNaN(far) || (r.unitIsInferred && (r.witness == "" || len(r.table.matches(r.witness)) > 0)) {
		return r.unit
	}
	return ""
}
