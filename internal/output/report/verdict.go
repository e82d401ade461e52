package report

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/fit/history"
	"github.com/dustmap-operator/dustmap/internal/fit/score"
	"github.com/dustmap-operator/dustmap/internal/numeric/digits"
	"github.com/dustmap-operator/dustmap/internal/output/plot"
)

// grade is also a class of the style sheet.
type grade string

const (
	good    grade = "good"
	caution grade = "caution"
	bad     grade = "bad"
)

const (
	// fewTestStars is too few to tell a good map from a lucky one.
	fewTestStars = 50
	// truthChi2Limit is wide, since the map's errors at nearby stars are far from independent.
	truthChi2Limit = 2
)

// Verdict says whether to trust a map.
type Verdict struct {
	Grade    grade
	Headline string
	Findings []string
	Warnings []string
	Tiles    []tile
}

type tile struct{ Name, Value, Note string }

// Judge gives a stored run the verdict of its report. missed is as in a [Run].
func Judge(result v1alpha1.Result, details history.Details, missed []string) Verdict {
	roles := details.Catalog.Columns
	test := fit.Test{Cases: make([]score.Case, result.Stars.Test), OfDensity: roles["density"] != "" && roles["extinction"]+roles["reddening"] == ""}
	return judge(&Run{Result: result, Missed: missed, Test: test}) // which only counts the cases
}

func judge(o *Run) Verdict {
	r, test := &o.Result, o.Result.Test
	v := Verdict{Warnings: r.Warnings, Tiles: tiles(o)}
	if len(o.Missed) > 0 {
		v.note("It missed test.require: %s.", strings.Join(o.Missed, ", and "))
	}
	var calibration string
	if test == nil {
		v.note("No stars were held out, so nothing shows how well it predicts or whether its error bars are right.")
	} else {
		v.compareWithBaseline(test, len(o.Test.Cases), testUnit(o))
		calibration = v.checkCalibration(test, len(o.Test.Cases))
	}
	doubtful := v.checkTruth(r.Truth, len(o.Test.Cases))
	switch {
	case len(o.Missed) > 0:
		v.Grade, v.Headline = bad, "This map was rejected, and not published"
	case test == nil:
		v.Grade, v.Headline = caution, "This map is untested"
	case test.RMSE >= test.BaselineRMSE:
		v.Grade, v.Headline = bad, "Do not rely on this map: it does not beat uniform dust"
	case calibration != "":
		v.Grade, v.Headline = caution, "Use this map with care: its error bars are "+calibration
	case len(o.Test.Cases) < fewTestStars:
		v.Grade, v.Headline = caution, "Use this map with care: few stars have tested it"
	case doubtful || len(r.Warnings) > 0:
		v.Grade, v.Headline = caution, "This map passes its tests, with caveats"
	default:
		v.Grade, v.Headline = good, "This map passes its tests"
	}
	return v
}

func (v *Verdict) note(format string, args ...any) {
	v.Findings = append(v.Findings, fmt.Sprintf(format, args...))
}

func (v *Verdict) compareWithBaseline(test *v1alpha1.Scores, stars int, unit string) {
	comparison := "no less than"
	if test.RMSE < test.BaselineRMSE {
		comparison = plot.Number(digits.Round(100*(1-test.RMSE/test.BaselineRMSE), 2)) + "% less than"
	}
	v.note("On %s stars that the fit never saw, its rms error is %s %s, their own noise included. That is %s for uniform dust.",
		count(int64(stars)), plot.Number(test.RMSE), unit, comparison)
}

// checkCalibration returns what is wrong with the error bars, if anything.
func (v *Verdict) checkCalibration(test *v1alpha1.Scores, stars int) (flaw string) {
	judgement := "about right"
	switch limit := score.Chi2Limit(int64(stars)); {
	case test.Chi2 > limit:
		flaw, judgement = "too small", fmt.Sprintf("too small, by a factor of %.1f", math.Sqrt(test.Chi2))
	case test.Chi2 < 1/limit:
		flaw, judgement = "too large", fmt.Sprintf("too large, by a factor of %.1f", 1/math.Sqrt(test.Chi2))
	}
	v.note("The error bars of those predictions are %s: %s of the stars fall within 1σ and %s within 2σ, where 68%% and 95%% should.",
		judgement, percent(test.Coverage.OneSigma), percent(test.Coverage.TwoSigma))
	local, finding := tenthFlaw(test.ByTenth, stars)
	if local != "" {
		v.note("In detail, %s.", finding)
	}
	return cmp.Or(flaw, local)
}

// checkTruth tests the map's own error bars, which the stars' noise hides from the other tests.
func (v *Verdict) checkTruth(truth *v1alpha1.Truth, stars int) (doubtful bool) {
	for _, against := range truthScores(truth) {
		if against.Chi2 > truthChi2Limit {
			v.note("Against the %s, the map's own error bars are too small, by a factor of %.1f.", against.name, math.Sqrt(against.Chi2))
			doubtful = true
		}
	}
	if truth != nil && truth.Extinction != nil {
		if flaw, finding := tenthFlaw(truth.Extinction.ByTenth, stars); flaw != "" {
			v.note("Against the true extinction, %s.", finding)
			doubtful = true
		}
	}
	return doubtful
}

func tiles(o *Run) []tile {
	r := &o.Result
	var tiles []tile
	if test := r.Test; test != nil {
		tiles = []tile{
			{"Test RMSE", plot.Number(test.RMSE) + " " + testUnit(o), "uniform dust: " + plot.Number(test.BaselineRMSE)},
			{"Test χ²", plot.Number(test.Chi2), "1 for honest error bars"},
		}
	}
	detail := tile{"Length scale", plot.Number(r.Kernel.LengthScale) + " pc", string(r.Kernel.Type)}
	if degrees := r.Grid.Resolution; degrees != nil {
		detail = tile{"Resolution", plot.Number(*degrees) + "°", "between sight lines"}
	}
	return append(tiles, detail, tile{"Stars fitted", count(r.Stars.Train), "of " + count(r.Stars.Read) + " rows"})
}

func testUnit(o *Run) string {
	if o.Test.OfDensity {
		return "mag/pc"
	}
	return "mag"
}

func percent(share float64) string { return fmt.Sprintf("%.0f%%", 100*share) }

// count groups the digits of a number that is not negative.
func count(n int64) string {
	if n < 1000 {
		return strconv.FormatInt(n, 10)
	}
	return fmt.Sprintf("%s,%03d", count(n/1000), n%1000)
}
