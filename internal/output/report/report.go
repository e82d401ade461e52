// Package report writes the web page that tells whether to trust a map, shows it, and says what it
// was made from. The page is one file, and loads nothing.
package report

import (
	"cmp"
	"context"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"sync"
	"time"

	"github.com/dustmap-operator/dustmap/internal/base/printable"
	"github.com/dustmap-operator/dustmap/internal/output/cube"
)

var (
	//go:embed page.html
	layout string
	//go:embed page.css
	style string
	//go:embed slider.js
	script string
)

var pageTemplate = sync.OnceValue(func() *template.Template {
	// Names from files may hold characters that hide or reorder the text around them.
	return template.Must(template.New("page").Funcs(template.FuncMap{"printable": printable.Text}).Parse(layout))
})

type page struct {
	Name, Run, Band, Version, Written string
	LogNormal                         bool

	Verdict Verdict
	Slices  sliceViews
	Sky     section
	Stars   []figure
	Tests   []figure
	Scores  table
	Truth   []figure
	Search  []figure
	Kernels table
	Rounds  table
	Origin  origin

	Style      template.CSS
	Script     template.JS
	ScriptHash string
}

type section struct {
	Text    string
	Figures []figure
}

// figure is drawings, one above the other.
type figure struct {
	Title, Caption string
	Drawings       []template.HTML
}

func newFigure(title, caption string, drawings ...template.HTML) figure {
	return figure{title, caption, drawings}
}

type table struct {
	Head []string
	Rows [][]string
}

func (t *table) add(cells ...string) { t.Rows = append(t.Rows, cells) }

// Write writes the report of a fit whose density has been sampled on voxels.
func Write(ctx context.Context, w io.Writer, o *Run, density *cube.Layer, now time.Time) error {
	hash := sha256.Sum256([]byte(script))
	p := page{
		Name: o.Name, Run: o.Result.Run, Band: o.Result.Band, Version: o.Details.Version, Written: now.UTC().Format("2 January 2006, 15:04 UTC"),
		LogNormal: o.LogNormal(), Verdict: judge(o), Scores: scoreTable(o), Kernels: kernelTable(o), Rounds: roundTable(o),
		Style: template.CSS(style), Script: template.JS(script), ScriptHash: base64.StdEncoding.EncodeToString(hash[:]),
	}
	var drawing sync.WaitGroup
	drawing.Go(func() { p.Slices = drawSlices(o, density) })
	drawing.Go(func() { p.Stars, p.Tests, p.Truth, p.Search = drawStars(o), drawTests(o), drawTruth(o), drawSearch(o) })
	var skyErr, originErr error
	p.Sky, skyErr = drawSky(ctx, o, density.Voxels)
	p.Origin, originErr = describeOrigin(o)
	drawing.Wait()
	if err := cmp.Or(skyErr, originErr); err != nil {
		return err
	}
	return pageTemplate().Execute(w, p)
}
