package catalog

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// objection says why a column whose name fits a role does not fill it. The zero objection is none.
type objection struct {
	column, reason string
	// corrects tells that the first release would have used the column.
	corrects bool
}

func (o objection) sentence(of role) string {
	return fmt.Sprintf("column %q is not taken for %s, since %s", o.column, of, o.reason)
}

func because(format string, args ...any) objection {
	return objection{reason: fmt.Sprintf(format, args...), corrects: true}
}

// foreignUCDs are those of the namesakes of our columns.
var foreignUCDs = regexp.MustCompile(`^(pos\.angdistance|phys\.(abund|dispmeasure|luminosity|angsize)|phot\.mag$|instr\.pixel|pos\.cartesian\.[xy];instr|meta\.(ref|bib))`)

// objectionTo weighs what a column says of itself, and then its values.
func (r *resolver) objectionTo(of role, c candidate) objection {
	if of == roleID {
		if r.isSharedID(c.Name) {
			return because("stars at different places share its values")
		}
		return objection{}
	}
	stated := statedUnit(c.Column)
	if _, err := parseScale(of, stated); stated != "" && errors.Is(err, errDimension) && r.spec.Units[of.setting()] == "" {
		o := because("it is in %q, %v", stated, err)
		o.corrects = !of.kind().isLength() && !isStellar.MatchString(stated)
		return o
	}
	if ucd, _ := ucdOf(c.Column); foreignUCDs.MatchString(ucd) && (of.kind() != magnitudes || ucd != "phot.mag") {
		o := because("its UCD is %s", c.UCD)
		o.corrects = ucd != "pos.angdistance"
		return o
	}
	if o := r.objectionToCells(of, c); o.reason != "" {
		return o
	}
	return r.objectionToValues(of, c, stated != "" || r.spec.Units[of.setting()] != "")
}

var isStellar = regexp.MustCompile(`(?i)^m?mag$|sun|sol`)

// objectionToCells finds the columns that hold no numbers at all.
func (r *resolver) objectionToCells(of role, c candidate) objection {
	var example string
	for _, cell := range r.cells(c.Name) {
		_, isAngle := table.ParseSexagesimal([]byte(cell.text))
		if !math.IsNaN(cell.number) || table.IsTwoFaced([]byte(cell.text)) || isAngle && slices.Contains(angles, of) {
			return objection{}
		}
		if !table.IsMissing([]byte(cell.text)) {
			example = cell.text
		}
	}
	switch {
	case table.IsList([]byte(example)):
		return because("it holds lists, of which one element can be named, such as %q", c.Name+"[0]")
	case example != "":
		return because("it holds text, such as %.40q", example)
	}
	return objection{}
}

const (
	// largestModulus is at 1.6 Mpc, beyond any galaxy whose stars are measured one by one.
	largestModulus = 26
	// faintest is a magnitude that no catalog of stars reaches.
	faintest = 30
)

// elements are symbols that no other column is named.
var elements = strings.Fields("Mg Si Ca Ti Cu Zn Sr Zr Pd Ba Eu")

func (r *resolver) objectionToValues(of role, c candidate, hasUnit bool) objection {
	values, name := r.numbers(c.Name), fold(c.Name)
	switch {
	case hasUnit:
	case of == roleExtinction && (c.Name == "Ag" || name == "ag" && r.table.hasAny(elements...)):
		return because("that is also the symbol of silver")
	case of == roleModulus && name == "dm" && r.table.hasAny("psrj", "psr", "jname", "p0", "f0", "rm"):
		return because("beside a pulsar's columns it is a dispersion measure")
	case of == roleModulus && shareOf(values, func(v float64) bool { return math.Abs(v) > largestModulus && !isMissingMagnitude(v) }) > 0.1:
		return because("its values reach %.4g", quantile(values, 1, itself))
	case of == roleB && name == "b" && r.table.hasAny("V", "Vmag", "B-V") && r.couldBeMagnitudes(c.Name) && r.followsV(c.Name):
		return because("it follows the V magnitude")
	}
	return objection{}
}

func (r *resolver) couldBeMagnitudes(name string) bool {
	return shareOf(r.numbers(name), func(v float64) bool { return -2 < v && v < faintest || isMissingMagnitude(v) }) == 1
}

// followsV tells whether a column is a colour away from the V magnitude.
func (r *resolver) followsV(name string) bool {
	v, ok := r.table.first("V", "Vmag")
	if !ok {
		return strings.HasPrefix(name, "B")
	}
	rows := r.sampleBare(name, v.Name)
	return len(rows) >= 3 && shareOf(rows, func(row []float64) bool { return -1 < row[0]-row[1] && row[0]-row[1] < 3 }) > 0.8
}
