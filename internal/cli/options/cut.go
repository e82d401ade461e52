package options

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

// condition splits at the first operator, so that a text may hold another: l_Av!=<. A name may
// start with one, as <Vmag> does.
var condition = regexp.MustCompile(`^\s*(<[^<>]+>[^<>=!]*?|.+?)\s*(<=|>=|==|!=|<|>|=)\s*(.*?)\s*$`)

// parseCuts reads the values of --cut. Texts that one column should equal are alternatives.
func parseCuts(conditions []string) (cuts []v1alpha1.Cut, err error) {
	for _, text := range conditions {
		cut, err := parseCut(text)
		if err != nil {
			return nil, err
		}
		if at := slices.IndexFunc(cuts, func(c v1alpha1.Cut) bool { return c.Column == cut.Column && c.Equals != nil }); at >= 0 && cut.Equals != nil {
			*cuts[at].Equals = append(*cuts[at].Equals, *cut.Equals...)
		} else {
			cuts = append(cuts, cut)
		}
	}
	return cuts, nil
}

func parseCut(text string) (v1alpha1.Cut, error) {
	malformed := fmt.Errorf("--cut %q: write COLUMN<NUMBER, or likewise with <=, > or >=; or COLUMN==TEXT or COLUMN!=TEXT; all in quotes", text)
	parts := condition.FindStringSubmatch(text)
	if parts == nil {
		return v1alpha1.Cut{}, malformed
	}
	cut := v1alpha1.Cut{Column: v1alpha1.ColumnName(parts[1])}
	bound, isBound := map[string]**float64{">=": &cut.Min, "<=": &cut.Max, ">": &cut.Above, "<": &cut.Below}[parts[2]]
	switch texts := (&v1alpha1.Texts{strings.Trim(parts[3], `"'`)}); {
	case isBound:
		value, err := strconv.ParseFloat(parts[3], 64)
		if err != nil {
			return cut, malformed
		}
		*bound = &value
	case parts[2] == "!=":
		cut.NotEquals = texts
	case parts[2] == "=" && strings.IndexAny(parts[3], "<>") == 0 && len(parts[3]) > 1: // such as =<1.4
		return cut, malformed
	default:
		cut.Equals = texts
	}
	return cut, nil
}
