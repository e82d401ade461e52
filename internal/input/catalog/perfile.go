package catalog

import (
	"context"
	"math"
	"slices"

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
	lengths := append([]role{roleDistance}, axes...)
	names := p.names(lengths...)
	if len(all.list) == 1 || len(names) == 0 {
		return c, nil
	}
	own := *p
	r := newResolver(ctx, &own, all.only(file), h)
	if !r.lacksUnit(lengths[slices.IndexFunc(lengths, p.has)]) {
		return c, nil
	}
	own.unit = r.unitOfFile(names)
	switch {
	case r.sampler.err != nil:
		return nil, r.sampler.err
	case own.unit == "":
		return nil, fault.Inputf("%s: column %q could be in pc or in kpc, and what settles that in %s is not in this file; set catalog.distanceUnit",
			file.Name, names[0], all.list[0].Name)
	}
	return own.bind(h)
}

// unitOfFile lets a file's values overrule the plan's unit only where they leave no doubt. The unit
// is empty if the file lacks what the plan's rests on.
func (r *resolver) unitOfFile(names []string) v1alpha1.DistanceUnit {
	far := quantile(r.sampleBare(names...), 0.75, norm)
	if far > beyondTheGalaxy {
		return v1alpha1.Parsec
	}
	if t := r.testimonyOn(names); t.unit != "" {
		return t.unit
	}
	if math.IsNaN(far) || (r.unitIsInferred && (r.witness == "" || r.table.hasAny(r.witness))) {
		return r.unit
	}
	return ""
}
