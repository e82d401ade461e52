package console

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"slices"

	"github.com/dustmap-operator/dustmap/internal/base/printable"
	"github.com/dustmap-operator/dustmap/internal/base/redact"
)

// Log returns the logger for a command that shows no progress.
func Log(w io.Writer) *slog.Logger { return slog.New(handler{w: w}) }

// handler writes a record as its message and attributes, with no time and no level but "warning".
type handler struct {
	w     io.Writer
	attrs []slog.Attr
}

func (handler) Enabled(_ context.Context, level slog.Level) bool { return level >= slog.LevelInfo }

func (h handler) WithAttrs(attrs []slog.Attr) slog.Handler {
	return handler{h.w, slices.Concat(h.attrs, attrs)}
}

func (h handler) WithGroup(string) slog.Handler { return h }

func (h handler) Handle(_ context.Context, record slog.Record) error {
	line := record.Message
	if record.Level >= slog.LevelWarn {
		line = "warning: " + line
	}
	record.AddAttrs(h.attrs...)
	for attr := range record.Attrs {
		line += " " + attr.String()
	}
	_, err := fmt.Fprintln(h.w, printable.Text(redact.Secrets(line)))
	return err
}
