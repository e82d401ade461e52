// Package console shows a fit's progress and log: with a bar on a terminal, and as plain lines elsewhere.
package console

import (
	"fmt"
	"io"
	"log/slog"
	"os"
	"time"

	"golang.org/x/term"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

// Display is where a fit reports. It is safe for concurrent use.
type Display struct {
	view view
}

type view interface {
	// Write prints whole lines.
	io.Writer
	show(p v1alpha1.Progress)
	close()
}

// New returns a display on w. It uses no colour.
func New(w io.Writer) *Display {
	if file, ok := w.(*os.File); ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" {
		return &Display{newBar(w)}
	}
	return &Display{&lines{w: w, now: time.Now}}
}

// Progress shows how far the fit has come.
func (d *Display) Progress(p v1alpha1.Progress) { d.view.show(p) }

// Log returns a logger that does not disturb the bar. It still works after Close.
func (d *Display) Log() *slog.Logger { return Log(d.view) }

// Close removes the bar.
func (d *Display) Close() { d.view.close() }

// detail says what there is to know of a stage besides its percentage.
func detail(p v1alpha1.Progress) string {
	switch {
	case p.Stage == v1alpha1.StageReading && p.Stars > 0:
		return fmt.Sprintf("%d stars", p.Stars)
	case p.Stage == v1alpha1.StageSolving && p.Mesh != "":
		return outlook(p)
	case p.Stage == v1alpha1.StageSolving && p.ELBO != nil && p.Percent > 0:
		return fmt.Sprintf("ELBO %.1f", *p.ELBO)
	}
	return ""
}

func outlook(p v1alpha1.Progress) string {
	text := p.Mesh
	if p.TestRMSE != nil {
		text += fmt.Sprintf(", test RMSE %.3g", *p.TestRMSE)
	}
	switch left := p.SecondsLeft; {
	case left > 90:
		text += fmt.Sprintf(", about %d min left", (left+30)/60)
	case left > 0:
		text += fmt.Sprintf(", about %d s left", (left+4)/5*5)
	}
	return text
}
