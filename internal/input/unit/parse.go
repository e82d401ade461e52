package unit

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// maxLength is far beyond any real unit, and bounds the depth of parentheses.
const maxLength = 100

var (
	blank = regexp.MustCompile(`(?i)^(|-+|\?|1|none|null|nan|n/?a|unknown|unitless|dimensionless(\[.*\])?)$`)
	// labelled is how Gaia DR1 writes a unit: Angle[deg].
	labelled    = regexp.MustCompile(`^[A-Za-z ]+\[(.+)\]$`)
	logarithm   = regexp.MustCompile(`^(?:\[(.*)\]|(log|log10|dex|ln) ?\((.*)\)|dex)$`)
	sexagesimal = regexp.MustCompile(`(?i)^(h+:?m+:?s+|d+:?m+:?s+|[hd]+:m+)(\.s+)?$`)
	lightYears  = regexp.MustCompile(`(?i)light[ -]year`)

	// powerOfTen has the forms 10**3, 10^-3, 10**(-3), 10+3 and 10(3).
	powerOfTen = regexp.MustCompile(`^10(?:(?:\*\*|\^)([-+]?\d+)|(?:\*\*|\^)?\(([-+]?\d+)\)|([-+]\d+))`)
	decimal    = regexp.MustCompile(`^(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?`)
	// mantissaEnd is the x of CDS's 1.5x10+11.
	mantissaEnd = regexp.MustCompile(`^ ?[x×] ?(?:10)`)
	symbol      = regexp.MustCompile(`^(?:[\pL_]+|[%°])`)
	exponent    = regexp.MustCompile(`^(?:\*\*|\^)?(?:([-+]?\d{1,2})|\(([-+]?\d{1,2})\))`)
	separator   = regexp.MustCompile(`^ *([./*·]?) *`)
)

// IsBlank tells whether text is a way to state no unit.
func IsBlank(text string) bool { return blank.MatchString(unquote(text)) }

func unquote(text string) string { return strings.Trim(text, ` "'`) }

// Parse reads a unit such as kpc, 0.01mag, mag.pc-1, 10**-3 arcsec or [pc], which is log10 of pc.
// A sexagesimal notation, such as "h:m:s", counts as degrees.
func Parse(text string) (Unit, error) {
	if len(text) > maxLength {
		return Unit{}, errors.New("it is too long")
	}
	text = lightYears.ReplaceAllString(unquote(text), "lightyear")
	if match := labelled.FindStringSubmatch(text); match != nil {
		text = match[1]
	}
	if sexagesimal.MatchString(text) {
		return Degree, nil
	}
	match := logarithm.FindStringSubmatch(text)
	if match == nil {
		return parseLinear(text)
	}
	u, err := parseLinear(match[1] + match[3])
	if u.LogBase = 10; match[2] == "ln" {
		u.LogBase = math.E
	}
	return u, err
}

func parseLinear(text string) (Unit, error) {
	if IsBlank(text) {
		return One, nil
	}
	p := parser{rest: text}
	u, err := p.product()
	switch {
	case err != nil:
		return Unit{}, err
	case p.rest != "":
		return Unit{}, p.unexpected()
	case !(u.Scale > 1e-150 && u.Scale < 1e150):
		return Unit{}, errors.New("its scale is out of range")
	}
	return u, nil
}

// parser descends through this grammar:
//
//	product = ["/"] factor {["." | "*" | " " | "/"] factor}
//	factor  = number | (symbol | "(" product ")") [exponent]
//
// A slash divides by the one factor after it.
type parser struct{ rest string }

// take consumes what a pattern matches, and returns its groups or nil.
func (p *parser) take(pattern *regexp.Regexp) []string {
	match := pattern.FindStringSubmatch(p.rest)
	if match != nil {
		p.rest = p.rest[len(match[0]):]
	}
	return match
}

func (p *parser) skip(prefix string) (found bool) {
	p.rest, found = strings.CutPrefix(p.rest, prefix)
	return found
}

func (p *parser) unexpected() error {
	if p.rest == "" {
		return errors.New("it ends too soon")
	}
	return fmt.Errorf("%q is out of place", p.rest)
}

func (p *parser) product() (Unit, error) {
	product, power := One, 1
	if p.skip("/") {
		power = -1
	}
	for {
		p.rest = strings.TrimLeft(p.rest, " ")
		factor, err := p.factor()
		if err != nil {
			return Unit{}, err
		}
		product = product.times(factor, power)
		operator := p.take(separator)[1]
		if operator == "" && (p.rest == "" || p.rest[0] == ')') {
			return product, nil
		}
		if power = 1; operator == "/" {
			power = -1
		}
	}
}

func (p *parser) factor() (Unit, error) {
	if value, ok := p.number(); ok {
		return One.Scaled(value), nil
	}
	u, err := p.base()
	if err != nil {
		return Unit{}, err
	}
	if match := p.take(exponent); match != nil {
		if len(p.rest) > 1 && p.rest[0] == '.' && p.rest[1]-'0' <= 9 {
			return Unit{}, errors.New("its powers must be whole")
		}
		power, _ := strconv.Atoi(cmp.Or(match[1], match[2])) // the pattern has matched digits
		u = One.times(u, power)
	}
	return u, nil
}

func (p *parser) base() (Unit, error) {
	if p.skip("(") {
		u, err := p.product()
		if err == nil && !p.skip(")") {
			err = p.unexpected()
		}
		return u, err
	}
	match := p.take(symbol)
	if match == nil {
		return Unit{}, p.unexpected()
	}
	u, ok := lookUp(match[0])
	if !ok {
		return Unit{}, fmt.Errorf("%q is not a known unit", match[0])
	}
	return u, nil
}

// number reads a scale factor. One that overflows is infinite, and is refused as out of range.
func (p *parser) number() (float64, bool) {
	if match := p.take(powerOfTen); match != nil {
		value, _ := strconv.ParseFloat("1e"+cmp.Or(match[1], match[2], match[3]), 64)
		return value, true
	}
	match := p.take(decimal)
	if match == nil {
		return 0, false
	}
	if p.take(mantissaEnd) != nil {
		p.rest = "10" + p.rest
	}
	value, _ := strconv.ParseFloat(match[0], 64)
	return value, true
}
