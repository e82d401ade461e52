package server

import (
	"context"
	"net/http"
	"time"
)

// Limits bound what callers may ask. All numbers must be above zero.
type Limits struct {
	// BodyBytes holds for a request's body, both as sent and decompressed. An answer may be twice that.
	BodyBytes int64
	// Rows holds for a table, and Draws for the samples of one request.
	Rows, Draws int
	// Tables is how many tables, or other requests with draws, are in hand at once.
	Tables int
	// Timeout is for a request to arrive and be worked out.
	Timeout time.Duration
	// NoParquet refuses that format. Its library trusts the lengths within a page, so a file that is
	// made for the purpose can take any amount of memory.
	NoParquet bool
}

// DefaultLimits suit two cores, and half a GiB of memory beside the map.
var DefaultLimits = Limits{BodyBytes: 32 << 20, Rows: 200_000, Draws: 100, Tables: 2, Timeout: 30 * time.Second}

// Limits that no flag sets.
const (
	mostSteps = 2000
	// drawsPerRow is how many draws a table of the most rows may have. Fewer rows may have more.
	drawsPerRow    = 5
	drawCacheBytes = 32 << 20

	mostPositionsAtOnce, mostViewsAtOnce = 64, 8
	// longestWait is for a place in a lane. It lets a burst of quick requests through.
	longestWait = 2 * time.Second

	mostConnections = 4096
	mostHeaderBytes = 32 << 10
	headerTimeout   = 10 * time.Second
	longestDiscard  = 5 * time.Second
	idleTimeout     = 2 * time.Minute
)

func (l Limits) answerBytes() int64 { return 2 * l.BodyBytes }

func mebibytes(bytes int64) float64 { return float64(bytes) / (1 << 20) }

func tooLarge(parameter, format string, args ...any) *refusal {
	return refuse(http.StatusRequestEntityTooLarge, parameter, format, args...)
}

func (l Limits) bodyTooLarge() error {
	return tooLarge("body", "the body is larger than the limit of %.3g MiB, which holds after decompression too; "+
		"send fewer rows or columns at a time, or use 'dustmap query'", mebibytes(l.BodyBytes))
}

func (l Limits) answerTooLarge() error {
	return tooLarge("body", "the answer would be larger than the limit of %.3g MiB; "+
		"send fewer rows or columns at a time, or use 'dustmap query'", mebibytes(l.answerBytes()))
}

// checkRows refuses too many rows, or too many for that many draws each.
func (l Limits) checkRows(rows, draws int) error {
	switch most := drawsPerRow * l.Rows; {
	case rows > l.Rows:
		return tooLarge("body", "there are more than the limit of %d rows; send fewer at a time, or use 'dustmap query'", l.Rows)
	case rows*draws > most:
		return tooLarge("samples", "rows times samples may be at most %d; send the rows in parts, and one seed gives all the same draws", most)
	}
	return nil
}

// lanes keep each kind of work from crowding out the others.
type lanes struct{ positions, views, tables *lane }

func newLanes(l Limits) lanes {
	return lanes{newLane("positions", mostPositionsAtOnce), newLane("views", mostViewsAtOnce), newLane("tables", l.Tables)}
}

// lane lets a number of requests be in hand at once.
type lane struct {
	name   string
	places chan struct{}
}

func newLane(name string, places int) *lane { return &lane{name, make(chan struct{}, places)} }

// enter takes a place, which [lane.leave] gives back.
func (l *lane) enter(ctx context.Context) error {
	select {
	case l.places <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(longestWait):
		return refuse(http.StatusTooManyRequests, "", "the server is busy with its limit of %d %s at once; try again", cap(l.places), l.name).withRetry()
	}
}

func (l *lane) leave() { <-l.places }
