package console

import (
	"io"
	"sync/atomic"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

// bar reports progress to a terminal, on one line below the log.
type bar struct {
	w       io.Writer
	screen  *mpb.Progress
	bar     *mpb.Bar
	current atomic.Pointer[v1alpha1.Progress]
	closed  atomic.Bool
}

func newBar(w io.Writer) *bar {
	b := &bar{w: w, screen: mpb.New(mpb.WithOutput(w), mpb.WithWidth(32))}
	b.current.Store(&v1alpha1.Progress{Stage: v1alpha1.StagePending})
	stage := decor.Any(func(decor.Statistics) string { return string(b.current.Load().Stage) }, decor.WC{W: 11, C: decor.DindentRight})
	details := decor.Any(func(decor.Statistics) string { return "  " + detail(*b.current.Load()) })
	b.bar = b.screen.AddBar(0, mpb.PrependDecorators(stage), mpb.AppendDecorators(decor.Percentage(decor.WC{W: 5}), details))
	b.bar.SetTotal(100, false) // so that a stage's end does not complete the bar
	return b
}

func (b *bar) Write(text []byte) (int, error) {
	if b.closed.Load() {
		return b.w.Write(text)
	}
	return b.screen.Write(text)
}

func (b *bar) show(p v1alpha1.Progress) {
	if before := b.current.Swap(&p); before.Percent != p.Percent {
		b.bar.SetCurrent(int64(p.Percent))
	}
}

func (b *bar) close() {
	b.bar.Abort(true)
	b.screen.Wait()
	b.closed.Store(true)
}
