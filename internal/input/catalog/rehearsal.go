package catalog

import (
	"math"
	"slices"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/input/source"
	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// A rehearsal shares these limits among its files.
const (
	rehearsalRows  = 200_000
	rehearsalCells = 4_000_000
	rehearsalFiles = 64
)

// rehearsal is what the leading rows of a catalog give when they are read by its plan.
type rehearsal struct {
	// whole tells that they are all of its rows.
	whole               bool
	longitude, latitude span
	distances           []float64
	// fellBack counts the stars that are placed by their parallax for lack of a distance.
	fellBack    int
	corrections []string
}

// span is the range of some numbers.
type span struct {
	low, high float64
	count     int
}

func (s *span) add(value float64) {
	switch {
	case math.IsNaN(value):
	case s.count == 0:
		*s = span{value, value, 1}
	default:
		*s = span{min(s.low, value), max(s.high, value), s.count + 1}
	}
}

func (s *span) width() float64 { return s.high - s.low }

// rehearse reads the leading rows as a scan would, to learn which corrections they meet and whether
// their stars can be real.
func (r *resolver) rehearse() {
	h, err := r.readLeadingRows()
	if r.sampler.err = err; err != nil {
		return
	}
	for _, correction := range h.corrections {
		r.correct("%s", correction)
	}
	if h.fellBack > 0 {
		r.note("rows without a distance take it from the parallax in column %q", r.fallback[roleParallax])
		r.correct("fallback on %s %s", r.fallback[roleParallax], r.proven[roleParallax])
	}
	r.checkAngles(h)
	switch typical := median(h.distances, itself); {
	case len(h.distances) < 3, r.need == forSightLines: // a query may ask for any place
	case typical > 1000*beyondTheGalaxy:
		r.warn("half the stars are beyond %.3g kpc, which is outside the Galaxy; check catalog.columns and catalog.units", typical/1000)
	case typical < 1 && !r.has(roleX):
		r.warn("half the stars are within %.3g pc, where there are none; check catalog.columns and catalog.units", typical)
	}
}

// readLeadingRows reads the start of each leading file; in a bucket, of the first alone.
func (r *resolver) readLeadingRows() (*rehearsal, error) {
	ctx, all := r.sampler.ctx, r.sampler.files
	leading := all.leading(rehearsalFiles).list
	if !leading[0].Local {
		leading = leading[:1]
	}
	h := &rehearsal{whole: len(leading) == len(all.list)}
	for _, file := range leading {
		err := all.only(file).each(ctx, func(_ *source.File, header table.Header) (pass, error) {
			c, err := r.bindFile(ctx, all, file, header)
			if err != nil {
				return pass{}, err
			}
			h.corrections = append(h.corrections, c.corrections...)
			left := min(rehearsalRows, rehearsalCells/len(header.Columns)) / len(leading)
			return pass{c.selection, func(block *table.Block) error {
				if left <= 0 {
					h.whole = false
					return errEnough
				}
				left -= block.Rows
				return h.add(c, block, r.need)
			}}, nil
		})
		if err != nil && !fault.IsInput(err) { // a fault in a file is for the scan to report
			return nil, err
		}
		h.whole = h.whole && err == nil
	}
	return h, nil
}

func (h *rehearsal) add(c *converter, block *table.Block, need purpose) error {
	if err := derive(c.steps, block); err != nil {
		return err
	}
	if block.HadDisguisedNull {
		h.corrections = appendNew(h.corrections, "masks and nulls")
	}
	magnitudes := slices.DeleteFunc(slices.Concat(c.extinction.fields(), c.distance.fields(), []*field{&c.trueExtinction}), func(f *field) bool { return !f.magnitude })
	for i := range block.Rows {
		row := block.Numbers(i)
		h.longitude.add(c.longitude.in(row))
		h.latitude.add(c.latitude.in(row))
		if slices.ContainsFunc(magnitudes, func(f *field) bool { return isShortNines(row[f.slot]) }) {
			h.corrections = appendNew(h.corrections, "short nines")
		}
		if c.fallback != nil || len(h.distances) < sampleRows {
			h.addStar(c, row, need)
		}
	}
	return nil
}

func (h *rehearsal) addStar(c *converter, row []float64, need purpose) {
	read := c.fill
	if need != forStars {
		read = c.place
	}
	var s star.Star
	if reason, _ := read(&s, row); reason != kept { // a fault is for the scan to report
		return
	}
	if len(h.distances) < sampleRows {
		h.distances = append(h.distances, s.Position.Norm())
	}
	if own, _ := c.distance.in(row); math.IsNaN(own) && c.fallback != nil {
		h.fellBack++
	}
}

// checkAngles looks for hours and radians in columns that state no unit. Only a whole catalog can
// prove them: the start of one that is sorted by position also fills a narrow strip.
func (r *resolver) checkAngles(h *rehearsal) {
	of := roleL
	if r.has(roleRA) {
		of = roleRA
	}
	name, longitude, latitude := r.columns[of], h.longitude, h.latitude
	if !r.has(of) || r.directionIsChecked || !r.lacksUnit(of) || len(r.numbers(name)) == 0 || longitude.count < 5 {
		return
	}
	report := func(certain bool) func(string, ...any) {
		if certain && h.whole && longitude.count >= 20 {
			return r.problem
		}
		return r.warn
	}
	switch {
	case longitude.low >= -math.Pi && longitude.high <= 2*math.Pi && longitude.width() > math.Pi && max(-latitude.low, latitude.high) <= math.Pi/2+1e-6:
		report(longitude.width() > 5 && longitude.width() < 2*math.Pi)(
			"column %q stays within 2π, and its latitudes within π/2, so they may be radians; set catalog.units.%s to rad or deg, and that of the latitude too", name, of)
	case of == roleRA && longitude.low >= 0 && longitude.high <= 24 && latitude.width() > 30 && longitude.width() > 6:
		report(longitude.width() > 18 && latitude.width() > 60)(
			"every right ascension in column %q is under 24 while the declinations span %.0f degrees, so it may be in hours; set catalog.units.ra to hourangle or deg", name, latitude.width())
	}
}
