// Package bands converts an extinction from one photometric band to others, under a named law.
package bands

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// Band is a band or a colour, as a law has it.
type Band struct {
	// Symbol is how its extinction is written: A_Ks, or E(B-V).
	Symbol string
	// Ratio is that extinction over the one in V.
	Ratio float64
}

// LawNamed finds a law, in any letter case. The empty name is the default.
func LawNamed(name string) (Law, error) {
	var names []string
	for _, law := range Laws {
		if name == "" || strings.EqualFold(name, law.Name) {
			return law, nil
		}
		names = append(names, law.Name)
	}
	return Law{}, fmt.Errorf("there is no law %q; the laws are %s", name, strings.Join(names, " and "))
}

var (
	colour = regexp.MustCompile(`^[Ee][(_]([^-()]+)[-−]([^-()]+)\)?$`)
	// spelling has the system and the filter of a name such as A_V, "Gaia BP" or PS1_g.
	spelling = regexp.MustCompile(`(?i)^(?:A[_(]?)?(?:(johnson|landolt|cousins|gaia|2mass|wise|sdss|ps1|pan-?starrs1?)[ _-]?)?(\w+?)\)?$`)
	// synonyms are by lower case. Gaia's A0 is at 541 nm, in the middle of V.
	synonyms = map[string]string{
		"0": "V", "v": "V", "b": "B", "j": "J", "h": "H", "k": "Ks", "ks": "Ks", "w1": "W1", "w2": "W2",
		"bp": "BP", "gbp": "BP", "g_bp": "BP", "rp": "RP", "grp": "RP", "g_rp": "RP", "y": "PS1_y",
	}
)

// Band finds a band such as V, Ks or PS1_g, or a colour such as E(B-V). Case tells G from g, R from r and so on.
func (l Law) Band(name string) (Band, error) {
	name = strings.TrimSpace(name)
	if strings.EqualFold(name, "EBV") {
		name = "E(B-V)"
	}
	ends := colour.FindStringSubmatch(name)
	if ends == nil {
		filter, err := l.filter(name)
		return Band{"A_" + filter, l.ratios[filter]}, err
	}
	blue, blueErr := l.filter(ends[1])
	red, redErr := l.filter(ends[2])
	excess := Band{"E(" + blue + "-" + red + ")", l.ratios[blue] - l.ratios[red]}
	switch {
	case blueErr != nil:
		return Band{}, blueErr
	case redErr != nil:
		return Band{}, redErr
	case excess.Ratio <= 0:
		return Band{}, errors.New("a colour is a bluer band less a redder one, as in E(B-V)")
	case blue == "B" && red == "V":
		excess.Ratio = 1 / l.rv
	}
	return excess, nil
}

// filter is the name under which the law has a band.
func (l Law) filter(name string) (string, error) {
	filter := canonical(name)
	if l.ratios[filter] != 0 {
		return filter, nil
	}
	for _, other := range Laws {
		if other.ratios[filter] != 0 {
			return "", fmt.Errorf("the law %s has no band %q, but %s has", l.Name, name, other.Name)
		}
	}
	bluestFirst := slices.SortedFunc(maps.Keys(l.ratios), func(a, b string) int { return cmp.Compare(l.ratios[b], l.ratios[a]) })
	return "", fmt.Errorf("there is no band %q; the law %s has %s, and colours such as E(B-V)", name, l.Name, strings.Join(bluestFirst, ", "))
}

func canonical(name string) string {
	parts := spelling.FindStringSubmatch(strings.TrimSpace(name))
	if parts == nil {
		return name
	}
	system, filter := strings.ToLower(parts[1]), parts[2]
	switch {
	case system == "sdss":
		return strings.ToLower(filter)
	case strings.HasPrefix(system, "p"):
		return "PS1_" + strings.ToLower(filter)
	case system != "":
		filter = strings.ToUpper(filter)
	}
	return cmp.Or(synonyms[strings.ToLower(filter)], filter)
}
