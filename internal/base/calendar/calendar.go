// Package calendar finds the times of a cron schedule, through changes of the clocks.
package calendar

import (
	"cmp"
	"fmt"
	"strings"
	"time"
	_ "time/tzdata" // the image has no zone files of its own

	"github.com/robfig/cron/v3"
)

// Calendar is the set of times of a schedule.
type Calendar struct {
	fields *cron.SpecSchedule // reads the zone from the time that it is given
	zone   *time.Location
}

// Parse reads a DustMap's schedule. An error names the field and the remedy.
func Parse(expression, timeZone string) (*Calendar, error) {
	zone, err := time.LoadLocation(cmp.Or(timeZone, "UTC"))
	if err != nil || strings.EqualFold(timeZone, "Local") {
		return nil, fmt.Errorf("spec.schedule.timeZone %q is not a time zone; give an IANA name, such as Europe/Paris", timeZone)
	}
	badCron := func(cause string) (*Calendar, error) {
		return nil, fmt.Errorf(`spec.schedule.cron %q %s; give minute, hour, day of the month, month and day of the week, such as "0 3 * * 1"`,
			expression, cause)
	}
	if strings.Contains(expression, "TZ") { // the parser panics on some of these
		return badCron("names a time zone, which belongs in spec.schedule.timeZone")
	}
	parsed, err := cron.ParseStandard(strings.TrimSpace(expression))
	if err != nil {
		return badCron(fmt.Sprintf("is malformed: %v", err))
	}
	fields, ok := parsed.(*cron.SpecSchedule)
	if !ok {
		return badCron("is an interval, which has no set times")
	}
	// The search covers five years, so from any date in this century it meets a 29 February.
	if fields.Next(time.Unix(1e9, 0).UTC()).IsZero() {
		return badCron("names a date that never comes")
	}
	return &Calendar{fields, zone}, nil
}

// Next is the first time of the calendar after t.
//
// When clocks change, a time of day that is skipped falls on the moment of the change, and one that
// is repeated counts once. A calendar of all hours simply keeps its pace.
func (c *Calendar) Next(t time.Time) time.Time {
	const allHours = 1<<24 - 1
	if c.fields.Hour&allHours == allHours {
		return c.nextAtPace(t)
	}
	for wall := c.fields.Next(c.wallClock(t)); !wall.IsZero(); wall = c.fields.Next(wall) {
		if moment := c.firstShowing(wall); moment.After(t) {
			return moment
		}
	}
	return time.Time{}
}

// nextAtPace searches one period of constant offset from UTC at a time.
func (c *Calendar) nextAtPace(t time.Time) time.Time {
	for {
		from := t.Add(time.Second).In(c.zone)
		_, end := from.ZoneBounds()
		next := c.fields.Next(t.In(time.FixedZone(from.Zone())))
		if end.IsZero() || next.Before(end) {
			return next
		}
		t = end.Add(-time.Second)
	}
}

// wallClock is what the zone's clocks show at t, as a time in UTC, where no hour is skipped or repeated.
func (c *Calendar) wallClock(t time.Time) time.Time {
	_, offset := t.In(c.zone).Zone()
	return t.UTC().Add(time.Duration(offset) * time.Second)
}

// firstShowing is the first moment at which the zone's clocks show wall or later.
func (c *Calendar) firstShowing(wall time.Time) time.Time {
	var moment time.Time
	for _, near := range []time.Time{wall.AddDate(0, 0, 1), wall.AddDate(0, 0, -1)} {
		guess := wall.Add(near.Sub(c.wallClock(near)))
		if c.wallClock(guess).Equal(wall) && (moment.IsZero() || guess.Before(moment)) {
			moment = guess
		}
	}
	if moment.IsZero() { // the clocks jumped over it
		_, moment = wall.AddDate(0, 0, -1).In(c.zone).ZoneBounds()
	}
	return moment
}

// Has reports whether t is a time of the calendar.
func (c *Calendar) Has(t time.Time) bool {
	return c.Next(t.Add(-time.Second)).Equal(t)
}

// Latest is the last time of the calendar from first, which must be one, up to now. It looks back
// ever further, so a long outage costs little.
func (c *Calendar) Latest(first, now time.Time) time.Time {
	last := first
	for back := time.Minute; back > 0 && back < now.Sub(first); back *= 2 {
		if t := c.Next(now.Add(-back)); !t.IsZero() && !t.After(now) {
			last = t
			break
		}
	}
	for t := c.Next(last); !t.IsZero() && !t.After(now); t = c.Next(t) {
		last = t
	}
	return last
}
