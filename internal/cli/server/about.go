package server

import (
	"cmp"
	"context"
	"fmt"
	"image/color"
	"maps"
	"slices"
	"time"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/output/picture"
	"github.com/dustmap-operator/dustmap/internal/output/report"
)

// description is what there is to know of the map that is served.
type description struct {
	Run      string              `json:"run"`
	Finished time.Time           `json:"finished"`
	Model    v1alpha1.Model      `json:"model"`
	Band     string              `json:"band,omitempty"`
	Min      []float64           `json:"min"`
	Max      []float64           `json:"max"`
	Stars    v1alpha1.StarCounts `json:"stars"`
	Test     *v1alpha1.Scores    `json:"test,omitempty"`
	Verdict  verdict             `json:"verdict"`
	Files    []string            `json:"files,omitempty"`
	Pictures pictures            `json:"pictures"`
	Limits   statedLimits        `json:"limits"`
}

type verdict struct {
	Grade    string   `json:"grade"`
	Headline string   `json:"headline"`
	Findings []string `json:"findings,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
	Figures  []figure `json:"figures"`
}

type figure struct {
	Name  string `json:"name"`
	Value string `json:"value"`
	Note  string `json:"note"`
}

// pictures says how to read the pictures, and where to begin with them.
type pictures struct {
	Extinction [2]float64 `json:"extinction"`
	Density    [2]float64 `json:"density"`
	Colours    []string   `json:"colours"`
	L          number     `json:"l"`
	B          number     `json:"b"`
	Distance   number     `json:"distance"`
	Zoom       float64    `json:"zoom"`
}

type statedLimits struct {
	BodyBytes int64   `json:"bodyBytes"`
	Rows      int     `json:"rows"`
	Samples   int     `json:"samples"`
	Steps     int     `json:"steps"`
	Seconds   float64 `json:"seconds"`
}

func describeMap(_ context.Context, c *call) (reply, error) {
	r, box := c.record, c.m.Grid().Box
	return jsonReply(description{
		Run: r.Run, Finished: r.Finished, Model: cmp.Or(r.Model, v1alpha1.ModelGaussian), Band: c.m.Band(),
		Min: box.Min[:box.Dims], Max: box.Max[:box.Dims], Stars: r.Stars, Test: r.Test, Verdict: c.verdict,
		Files: slices.Sorted(maps.Keys(c.files)), Pictures: newPictures(c.overview),
		Limits: statedLimits{c.limits.BodyBytes, c.limits.Rows, c.limits.Draws, mostSteps, c.limits.Timeout.Seconds()},
	})
}

func newPictures(o picture.Overview) pictures {
	const everySo = 7 // of the colours, which lands on the last
	extinction, density := o.Scales[star.Ray], o.Scales[star.Point]
	p := pictures{
		Extinction: [2]float64{extinction.Min, extinction.Max}, Density: [2]float64{density.Min, density.Max},
		Distance: number(o.Sight.Norm()), Zoom: o.Zoom,
	}
	p.L, p.B = galactic(o.Sight)
	for i := 0; i < len(picture.Colours); i += everySo {
		c, _ := color.NRGBAModel.Convert(picture.Colours[i]).(color.NRGBA)
		p.Colours = append(p.Colours, fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B))
	}
	return p
}

func newVerdict(judged report.Verdict) verdict {
	v := verdict{Grade: string(judged.Grade), Headline: judged.Headline, Findings: judged.Findings, Warnings: judged.Warnings}
	for _, tile := range judged.Tiles {
		v.Figures = append(v.Figures, figure(tile))
	}
	return v
}
