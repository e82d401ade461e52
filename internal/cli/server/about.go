package server

import (
	"cmp"
	"context"
	"maps"
	"mime"
	"net/http"
	"slices"
	"time"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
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
		Files:  slices.Sorted(maps.Keys(c.files)),
		Limits: statedLimits{c.limits.BodyBytes, c.limits.Rows, c.limits.Draws, mostSteps, c.limits.Timeout.Seconds()},
	})
}

func newVerdict(judged report.Verdict) verdict {
	v := verdict{Grade: string(judged.Grade), Headline: judged.Headline, Findings: judged.Findings, Warnings: judged.Warnings}
	for _, tile := range judged.Tiles {
		v.Figures = append(v.Figures, figure(tile))
	}
	return v
}

// sendReport gives the page an origin of its own, so that whoever can write to storage cannot act for the reader.
func sendReport(_ context.Context, c *call) (reply, error) {
	return c.file(reportFile, "text/html; charset=utf-8", http.Header{"Content-Security-Policy": {"sandbox allow-scripts"}})
}

func sendCube(_ context.Context, c *call) (reply, error) {
	return c.file(cubeFile, fitsType, c.saveAs(".fits"))
}

const fitsType = "application/fits"

// saveAs names a download after the run.
func (e *edition) saveAs(suffix string) http.Header {
	return http.Header{"Content-Disposition": {mime.FormatMediaType("attachment", map[string]string{"filename": e.name() + suffix})}}
}

func (e *edition) file(name, contentType string, header http.Header) (reply, error) {
	content, ok := e.files[name]
	if !ok {
		return reply{}, refuse(http.StatusNotFound, "", "this run has no %s", name)
	}
	return reply{contentType: contentType, header: header, body: content}, nil
}
