package trainer

import (
	"math"
	"sync"
	"time"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/fit"
)

// progress passes the state of a run to [Options.Progress]. It is safe for concurrent use.
type progress struct {
	report func(v1alpha1.Progress)

	mu          sync.Mutex
	current     v1alpha1.Progress
	done, total int64 // of a pass, in the unit of the segments' sizes
	// first is the first outlook, and when it came.
	first   fit.Outlook
	firstAt time.Time
}

func (p *progress) update(change func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	change()
	if p.report != nil {
		p.report(p.current)
	}
}

func (p *progress) stage(stage v1alpha1.Stage) {
	p.update(func() {
		if p.current.Stage, p.current.Percent = stage, 0; stage != v1alpha1.StageSolving {
			p.current.SecondsLeft = 0
		}
	})
}

func (p *progress) startPass(size int64) {
	p.update(func() {
		p.current.Stage, p.current.Percent, p.current.Stars = v1alpha1.StageReading, 0, 0
		p.done, p.total = 0, max(size, 1)
	})
}

func (p *progress) read(stars, size int64) {
	p.update(func() {
		p.done += size
		p.current.Stars += stars
		p.current.Percent = int32(min(100*p.done/p.total, 100))
	})
}

func (p *progress) solved(done, elbo float64) {
	p.update(func() {
		p.current.Percent = int32(100 * done)
		if !math.IsNaN(elbo) && !math.IsInf(elbo, 0) {
			p.current.ELBO = &elbo
		}
	})
}

// foresee notes an outlook for the next report. The pace includes the passes, and is told once it
// rests on a second or two.
func (p *progress) foresee(o fit.Outlook, now time.Time) {
	const settling = 2 * time.Second
	p.mu.Lock()
	defer p.mu.Unlock()
	p.current.Mesh, p.current.TestRMSE = o.Mesh, o.TestRMSE
	if p.firstAt.IsZero() {
		p.first, p.firstAt = o, now
	} else if elapsed := now.Sub(p.firstAt); elapsed > settling && o.Done > p.first.Done {
		p.current.SecondsLeft = int64(math.Ceil(elapsed.Seconds() * o.Left / (o.Done - p.first.Done)))
	}
}
