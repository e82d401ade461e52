package calendar

import (
	"slices"
	"strings"
	"testing"
	"time"
)

func mustCalendar(t *testing.T, cron, zone string) *Calendar {
	t.Helper()
	c, err := Parse(cron, zone)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestBadSchedulesAreExplained(t *testing.T) {
	for schedule, want := range map[struct{ Cron, TimeZone string }]string{
		{Cron: "TZ=UTC"}:                         "belongs in spec.schedule.timeZone",
		{Cron: "CRON_TZ=UTC"}:                    "belongs in spec.schedule.timeZone",
		{Cron: "CRON_TZ=UTC 0 3 * * *"}:          "belongs in spec.schedule.timeZone",
		{Cron: "0 0 30 2 *"}:                     "never comes",
		{Cron: ", * * * *"}:                      "never comes",
		{Cron: "@every 1ms"}:                     "interval",
		{Cron: "@every -1h"}:                     "interval",
		{Cron: "0 3 * * 7"}:                      "above maximum",
		{Cron: "0 0 3 * * 1"}:                    "exactly 5 fields",
		{Cron: "*/0 * * * *"}:                    "malformed",
		{Cron: " "}:                              "malformed",
		{Cron: "@daily", TimeZone: "Local"}:      "IANA",
		{Cron: "@daily", TimeZone: "Mars/Gale"}:  "IANA",
		{Cron: "@daily", TimeZone: "../../etc/"}: "IANA",
	} {
		if _, err := Parse(schedule.Cron, schedule.TimeZone); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v gives %v, want %q", schedule, err, want)
		}
	}
}

func TestCalendarTimes(t *testing.T) {
	const layout = "2006-01-02 15:04 -0700"
	for name, c := range map[string]struct {
		cron, zone, from string
		want             []string
	}{
		"UTC by default, whatever the zone of now": {"0 3 * * 1", "", "2030-01-01 00:00 +0900",
			[]string{"2030-01-07 03:00 +0000"}},
		"either day field matches": {"0 0 13 * 5", "UTC", "2030-01-10 00:00 +0000",
			[]string{"2030-01-11 00:00 +0000", "2030-01-13 00:00 +0000"}},
		"leap day": {"0 0 29 2 *", "Europe/Paris", "2028-03-01 00:00 +0000",
			[]string{"2032-02-29 00:00 +0100"}},
		"a skipped time runs at the change": {"30 2 * * *", "America/New_York", "2030-03-09 12:00 -0500",
			[]string{"2030-03-10 03:00 -0400", "2030-03-11 02:30 -0400"}},
		"skipped times run once": {"0,30 2,3 * * *", "America/New_York", "2030-03-09 12:00 -0500",
			[]string{"2030-03-10 03:00 -0400", "2030-03-10 03:30 -0400", "2030-03-11 02:00 -0400"}},
		"a repeated time runs once": {"30 1 * * *", "America/New_York", "2030-11-02 12:00 -0400",
			[]string{"2030-11-03 01:30 -0400", "2030-11-04 01:30 -0500"}},
		"nor again from inside the repeat": {"30 1 * * *", "America/New_York", "2030-11-03 01:10 -0500",
			[]string{"2030-11-04 01:30 -0500"}},
		"hourly keeps its pace in autumn": {"@hourly", "America/New_York", "2030-11-03 00:30 -0400",
			[]string{"2030-11-03 01:00 -0400", "2030-11-03 01:00 -0500", "2030-11-03 02:00 -0500"}},
		"and in spring": {"30 * * * *", "America/New_York", "2030-03-10 01:00 -0500",
			[]string{"2030-03-10 01:30 -0500", "2030-03-10 03:30 -0400"}},
	} {
		calendar := mustCalendar(t, c.cron, c.zone)
		at, err := time.Parse(layout, c.from)
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for range c.want {
			at = calendar.Next(at)
			got = append(got, at.In(calendar.zone).Format(layout))
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

// These zones change their clocks at midnight, by half an hour, by two hours, and in either hemisphere.
func TestDailyScheduleRunsOnceEveryDayOfAYear(t *testing.T) {
	for _, zone := range []string{"America/New_York", "Europe/London", "America/Santiago", "America/Havana", "Australia/Lord_Howe", "Antarctica/Troll", "Africa/Cairo"} {
		for _, cron := range []string{"0 0 * * *", "30 0 * * *", "0 1 * * *", "45 1 * * *", "15 2 * * *", "0 3 * * *", "30 23 * * *"} {
			c := mustCalendar(t, cron, zone)
			at := time.Date(2030, 1, 1, 0, 0, 0, 0, c.zone).Add(-time.Second)
			for day := 1; day <= 365; day++ {
				if at = c.Next(at); at.In(c.zone).YearDay() != day || !c.Has(at) {
					t.Fatalf("%s in %s: run %d is at %v", cron, zone, day, at.In(c.zone))
				}
			}
		}
	}
}

func TestLatestOfManyMissedTimes(t *testing.T) {
	first, now := time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC), time.Date(2030, 6, 5, 4, 3, 2, 0, time.UTC)
	for cron, want := range map[string]time.Time{
		"* * * * *": time.Date(2030, 6, 5, 4, 3, 0, 0, time.UTC),
		"* * * 1 *": time.Date(2030, 1, 31, 23, 59, 0, 0, time.UTC),
		"@yearly":   time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC),
	} {
		if got := mustCalendar(t, cron, "UTC").Latest(first, now); !got.Equal(want) {
			t.Errorf("%s: got %v, want %v", cron, got, want)
		}
	}
}
