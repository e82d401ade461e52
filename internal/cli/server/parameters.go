package server

import (
	"cmp"
	"maps"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/dustmap-operator/dustmap/internal/base/suggest"
	"github.com/dustmap-operator/dustmap/internal/cli/options"
)

// The parameters are the flags of dustmap query, by the same names, and the same code reads them.
var (
	questionParameters   = []string{"bands", "law", "band", "beyond", "samples", "sample-density", "seed"}
	positionParameters   = []string{"l", "b", "ra", "dec", "frame", "x", "y", "z", "distance", "distance-error", "distance-unit"}
	extinctionParameters = slices.Concat(positionParameters, questionParameters)
	sightlineParameters  = slices.Concat(positionParameters, []string{"step"}, questionParameters)
	tableParameters      = slices.Concat(
		[]string{"format", "table", "column", "unit", "distance-unit", "frame", "parallax-zero-point", "reddening-factor", "prefix", "exact"},
		questionParameters)
)

func parseParameters(rawQuery string, known []string) (url.Values, error) {
	parameters, err := url.ParseQuery(rawQuery)
	if err != nil {
		return nil, refuse(http.StatusBadRequest, "", "the URL's query is malformed (%v); write a %% as %%25, and a ; as %%3B", err)
	}
	return parameters, checkNames(parameters, known)
}

// checkNames refuses a parameter that is not known, since a misspelt one would silently change the answer.
func checkNames(parameters url.Values, known []string) error {
	for _, name := range slices.Sorted(maps.Keys(parameters)) {
		if slices.Contains(known, name) {
			continue
		}
		if near := suggest.Nearest(name, known); near != "" {
			return refuse(http.StatusBadRequest, name, "there is no parameter %.40q here; did you mean %s?", name, near)
		}
		return refuse(http.StatusBadRequest, name, "there is no parameter %.40q here; there are %s", name, strings.Join(known, ", "))
	}
	return nil
}

// kinds describes the values of each type of flag whose own errors are not for users.
var kinds = map[string]string{
	"float64": "a number", "int": "a whole number", "uint64": "a whole number, 0 or more", "bool": "true or false",
	"stringToString": "written role=value", "stringSlice": "a list with commas between",
}

// setFlags gives the flags the values of the parameters. A switch without a value is on.
func setFlags(flags *pflag.FlagSet, parameters url.Values) error {
	for _, name := range slices.Sorted(maps.Keys(parameters)) {
		flag, values := flags.Lookup(name), parameters[name]
		if kind := flag.Value.Type(); len(values) > 1 && kind != "stringToString" && kind != "stringSlice" {
			return refuse(http.StatusBadRequest, name, "%s is given %d times; give it once", name, len(values))
		}
		for _, value := range values {
			err := flag.Value.Set(cmp.Or(value, flag.NoOptDefVal))
			if kind := kinds[flag.Value.Type()]; err != nil && kind != "" {
				return refuse(http.StatusBadRequest, name, "%s is %.40q, and must be %s", name, value, kind)
			} else if err != nil {
				return refuse(http.StatusBadRequest, name, "%s: %v", name, err)
			}
			flag.Changed = true
		}
	}
	return nil
}

// tableName stands for a posted table in messages.
const tableName = "the table"

// query reads parameters as the flags of a query.
func (c *call) query(parameters url.Values) (*options.Query, error) {
	var q options.Query
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	q.RegisterPosition(flags)
	q.LimitSteps(mostSteps)
	if c.body == nil && hasAll(flags, parameters) { // the commonest request, which this makes twice as fast
		return &q, setFlags(flags, parameters)
	}
	q.RegisterOthers(flags)
	if err := setFlags(flags, parameters); err != nil {
		return nil, err
	}
	if err := q.Settle(tableName); err != nil {
		return nil, badInput(err, "")
	}
	if q.Samples > c.limits.Draws {
		return nil, tooLarge("samples", "samples may be at most %d; ask again with another seed, or use 'dustmap query'", c.limits.Draws)
	}
	return &q, nil
}

func hasAll(flags *pflag.FlagSet, parameters url.Values) bool {
	for name := range parameters {
		if flags.Lookup(name) == nil {
			return false
		}
	}
	return true
}

// flagMention matches a flag, with its value if one surely follows, or else a quoted text that may only look like one.
var flagMention = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|\B--([a-z][a-z-]*)( \w+=| edge\b| V\b)?`)

// placeholders follow the parameters whose bare names would read as ordinary words.
var placeholders = map[string]string{"column": "=ROLE=NAME", "unit": "=ROLE=UNIT", "prefix": "=TEXT"}

// asParameters rewrites the flags and a manifest's fields in a message as parameters, and returns the first.
func asParameters(message string) (rewritten, first string) {
	rewritten = flagMention.ReplaceAllStringFunc(options.AsFlags(message), func(text string) string {
		parts := flagMention.FindStringSubmatch(text)
		switch name, value := parts[1], parts[2]; name {
		case "":
			return text
		case "sightline":
			return "/v1/sightline"
		default:
			first = cmp.Or(first, name)
			return name + cmp.Or(strings.Replace(value, " ", "=", 1), placeholders[name])
		}
	})
	return rewritten, first
}
