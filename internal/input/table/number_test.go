package table

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/dustmap-operator/dustmap/internal/base/testenv"
)

func checkAgainstStrconv(t rapid.TB, text string) {
	t.Helper()
	want, err := strconv.ParseFloat(text, 64)
	for mark, comma := range map[string]bool{".": false, ",": true} {
		got, ok := ParseNumber([]byte(strings.Replace(text, ".", mark, 1)), comma)
		if ok != (err == nil) || (ok && math.Float64bits(got) != math.Float64bits(want)) {
			t.Fatalf("%q with mark %q gave %v (%t), want %v (%v)", text, mark, got, ok, want, err)
		}
	}
}

func TestNumbersAreCorrectlyRounded(t *testing.T) {
	for _, text := range []string{
		"0", "-0", "1e22", "1e23", "1e-22", "1e-23", "9007199254740992", "9007199254740993", "9007199254740993e-5",
		"18446744073709551617", "0.000000000000000000001", "4.9e-324", "1.7976931348623157e308", "1e309", "1e00001", "5.", ".5",
	} {
		checkAgainstStrconv(t, text)
	}
	testenv.Property(t, func(t *rapid.T) {
		for range 20 {
			checkAgainstStrconv(t, rapid.StringMatching(`[-+]?[0-9]{1,12}(\.[0-9]{0,12})?([eE][-+]?[0-3]?[0-9])?`).Draw(t, "text"))
		}
	})
}

func TestScanManyDigitsAgreesWithScanDigits(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		text := append([]byte(rapid.StringMatching(`[0-9]{0,25}`).Draw(t, "digits")), rapid.SliceOf(rapid.Byte()).Draw(t, "rest")...)
		got, gotEnd := scanManyDigits(text, 0, 7)
		if want, wantEnd := scanDigits(text, 0, 7); got != want || gotEnd != wantEnd {
			t.Fatalf("%q gave %d up to %d, want %d up to %d", text, got, gotEnd, want, wantEnd)
		}
	})
}

func FuzzScanFloat(f *testing.F) {
	f.Add("-12.5e-3,")
	f.Fuzz(func(t *testing.T, text string) {
		if _, end, ok := ScanFloat([]byte(text), 0, '.'); ok {
			checkAgainstStrconv(t, text[:end])
		}
	})
}

func TestNumbersAsPeopleWriteThem(t *testing.T) {
	for text, want := range map[string]float64{
		"+1.5": 1.5, "−1.5": -1.5, "1.5D+02": 150, "1,5": 1.5, "0,123": 0.123, "1,234.5": 1234.5, "1.234,5": 1234.5,
		"1,234,567": 1234567, "1\u00a0234,5": 1234.5, "1 234,567": 1234.567, "1'234.5": 1234.5, "TRUE": 1, "false": 0,
	} {
		for _, comma := range []bool{false, true} {
			if got, ok := ParseNumber([]byte(text), comma); !ok || got != want {
				t.Errorf("%q gave %v (%t), want %v", text, got, ok, want)
			}
		}
	}
	for _, text := range []string{"", "-", "NaN", "null", "N/A", "#N/A", "--", "-Infinity"} {
		if got, ok := ParseNumber([]byte(text), false); !ok || !math.IsNaN(got) {
			t.Errorf("%q gave %v (%t), want a missing value", text, got, ok)
		}
	}
	for _, text := range []string{"1,234", "1.5x", "1e", "1 2", "+-1", "0x10", "1_000", "1.2.3", "<x", "12:30"} {
		if got, ok := ParseNumber([]byte(text), false); ok {
			t.Errorf("%q passed as %v", text, got)
		}
	}
	if got, ok := ParseNumber([]byte("1.234"), true); ok {
		t.Errorf("1.234 among decimal commas passed as %v", got)
	}
}

func TestSexagesimal(t *testing.T) {
	for text, want := range map[string]float64{"-00 30 00": -0.5, "+12:15": 12.25, `−1°30'36"`: -1.51, "1h30m36.0s": 1.51} {
		if got, ok := ParseSexagesimal([]byte(text)); !ok || math.Abs(got-want) > 1e-15 {
			t.Errorf("%q gave %v (%t), want %v", text, got, ok, want)
		}
	}
	for _, text := range []string{"12", "12 61", "1 2 3 4", "1 -2", "north"} {
		if got, ok := ParseSexagesimal([]byte(text)); ok {
			t.Errorf("%q passed as %v", text, got)
		}
	}
}
