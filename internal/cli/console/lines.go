package console

import (
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
)

// lineInterval is the least time between two lines about one stage.
const lineInterval = 5 * time.Second

// lines reports progress to a file or a pipe.
type lines struct {
	w   io.Writer
	now func() time.Time

	mu    sync.Mutex
	stage v1alpha1.Stage
	shown time.Time
}

func (l *lines) Write(text []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.w.Write(text)
}

func (l *lines) show(p v1alpha1.Progress) {
	l.mu.Lock()
	defer l.mu.Unlock()
	switch now := l.now(); {
	case p.Stage != l.stage:
		l.stage, l.shown = p.Stage, now
		fmt.Fprintln(l.w, p.Stage)
	case now.Sub(l.shown) >= lineInterval:
		l.shown = now
		fmt.Fprintf(l.w, "%s %d%% %s\n", p.Stage, p.Percent, detail(p))
	}
}

func (l *lines) close() {}
