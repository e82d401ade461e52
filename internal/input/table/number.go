package table

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"
	"regexp"
	"strconv"
	"strings"
)

// exactPowers are the powers of ten that a float64 holds exactly.
var exactPowers = [...]float64{
	1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
	1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
}

// ScanFloat reads a decimal number such as -1.5e3 from text[start:], correctly rounded, and returns
// where it ends. It is not ok if there is none. mark is the decimal mark.
func ScanFloat(text []byte, start int, mark byte) (value float64, end int, ok bool) {
	if start >= len(text) {
		return 0, start, false
	}
	// Signs are as good as random, so they are handled without a branch.
	var sign uint64
	if text[start] == '-' {
		sign = 1
	}
	first := start + int(sign)
	mantissa, end := scanDigits(text, first, 0)
	digits, exponent := end-first, 0
	if end < len(text) && text[end] == mark {
		fraction := end + 1
		mantissa, end = scanManyDigits(text, fraction, mantissa)
		exponent = fraction - end
		digits -= exponent
	}
	if digits == 0 {
		return 0, start, false
	}
	if end < len(text) && text[end]|0x20 == 'e' {
		power, after := scanExponent(text, end)
		exponent, end = exponent+power, after
	}
	if digits > 19 || mantissa > 1<<53 || exponent <= -len(exactPowers) || exponent >= len(exactPowers) {
		value, ok = parseLong(text[start:end], mark)
		return value, end, ok
	}
	// Both operands are exact, so the one rounding is the right one (Clinger 1990).
	if value = float64(int64(mantissa)); exponent < 0 {
		value /= exactPowers[-exponent]
	} else {
		value *= exactPowers[exponent]
	}
	return math.Float64frombits(math.Float64bits(value) | sign<<63), end, true
}

// scanDigits appends the digits at text[i:] to value, which wraps around beyond 19 of them.
func scanDigits(text []byte, i int, value uint64) (uint64, int) {
	for ; uint(i) < uint(len(text)) && text[i]-'0' <= 9; i++ {
		value = value*10 + uint64(text[i]-'0')
	}
	return value, i
}

var wholePowers = [...]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8}

// scanManyDigits is scanDigits eight bytes at a time, which spares a mispredicted branch a number.
func scanManyDigits(text []byte, i int, value uint64) (uint64, int) {
	for len(text)-i >= 8 {
		word := binary.LittleEndian.Uint64(text[i:]) ^ 0x3030303030303030 // digits become 0 to 9
		n := bits.TrailingZeros64((word|(word+0x7676767676767676))&0x8080808080808080) / 8
		word <<= 64 - 8*uint(n)                                  // leaves the n digits, after zeros
		word = (word * (10<<8 + 1) >> 8) & 0x00ff00ff00ff00ff    // in pairs
		word = (word * (100<<16 + 1) >> 16) & 0x0000ffff0000ffff // in fours
		value = value*wholePowers[n] + word*(10000<<32+1)>>32
		if i += n; n < 8 {
			return value, i
		}
	}
	return scanDigits(text, i, value)
}

// scanExponent reads the exponent whose letter is text[letter]. It reads nothing if it is malformed.
func scanExponent(text []byte, letter int) (power, end int) {
	first, sign := letter+1, 1
	if first < len(text) && (text[first] == '-' || text[first] == '+') {
		if text[first] == '-' {
			sign = -1
		}
		first++
	}
	size, end := scanDigits(text, first, 0)
	if end == first || end-first > 4 {
		return 0, letter
	}
	return sign * int(size), end
}

func parseLong(text []byte, mark byte) (float64, bool) {
	if i := bytes.IndexByte(text, ','); mark == ',' && i >= 0 {
		text = append(make([]byte, 0, 32), text...)
		text[i] = '.'
	}
	value, err := strconv.ParseFloat(string(text), 64)
	return value, err == nil
}

// DecimalMark is the comma or the point.
func DecimalMark(comma bool) byte {
	if comma {
		return ','
	}
	return '.'
}

// ParseNumber reads a whole cell as a number. A missing value gives NaN, true 1 and false 0.
// decimalComma says how to read "1,234", and makes "1.234" an error; other numbers need no telling.
func ParseNumber(cell []byte, decimalComma bool) (float64, bool) {
	start := 0
	if len(cell) > 1 && cell[0] == '+' && cell[1] != '-' {
		start = 1
	}
	if value, end, ok := ScanFloat(cell, start, DecimalMark(decimalComma)); ok && end == len(cell) {
		return value, true
	}
	if value, ok := parseWord(cell); ok {
		return value, true
	}
	if bytes.ContainsFunc(cell, func(r rune) bool { return !strings.ContainsRune(numberRunes, r) }) {
		return 0, false
	}
	return parseRespelt(string(cell))
}

// IsMissing tells whether a cell is empty, a word for no value, or a limit such as "<0.5".
func IsMissing(cell []byte) bool {
	value, ok := parseWord(cell)
	return ok && math.IsNaN(value)
}

func isLimit(cell []byte) bool {
	bound := bytes.TrimLeft(cell, "<>≤≥")
	if len(bound) == len(cell) {
		return false
	}
	bound = bytes.TrimLeft(bound, "= ")
	_, end, ok := ScanFloat(bound, 0, DecimalMark(bytes.IndexByte(bound, ',') >= 0))
	return ok && end == len(bound)
}

func parseWord(cell []byte) (float64, bool) {
	if len(cell) > 1 && cell[0] > '9' && isLimit(cell) {
		return math.NaN(), true
	}
	var lower [len("-infinity")]byte
	if len(cell) > len(lower) {
		return 0, false
	}
	for i, c := range cell {
		if lower[i] = c; 'A' <= c && c <= 'Z' {
			lower[i] += 'a' - 'A'
		}
	}
	switch string(lower[:len(cell)]) {
	case "", "-", "--", "---", "–", "—", ".", "...", "?", `\n`, "nan", "-nan", "+nan", "null", "none", "na", "n/a", "<na>",
		"masked", "#n/a", "#value!", "#div/0!", "#num!", "inf", "+inf", "-inf", "infinity", "+infinity", "-infinity":
		return math.NaN(), true
	case "true":
		return 1, true
	case "false":
		return 0, true
	}
	return 0, false
}

const numberRunes = "0123456789+-.,eEdD'’− \u00a0\u202f"

var (
	// Typeset minus signs and spaces, and Fortran's exponents.
	respell = strings.NewReplacer("−", "-", "\u00a0", " ", "\u202f", " ", "’", "'", "D", "e", "d", "e")
	// twoFaced is a number with three decimals to some, and a number of thousands to others.
	twoFaced   = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
	groupedFor = map[string]*regexp.Regexp{
		".": regexp.MustCompile(`^[-+]?[1-9]\d{0,2}((,\d{3})+|([' ]\d{3})+)(\.\d*)?$`),
		",": regexp.MustCompile(`^[-+]?[1-9]\d{0,2}((\.\d{3})+|([' ]\d{3})+)(,\d*)?$`),
	}
	ungroup = strings.NewReplacer(",", "", ".", "", "'", "", " ", "")
)

// IsTwoFaced tells whether the mark in a cell could be a decimal mark or a thousands separator.
func IsTwoFaced(cell []byte) bool { return twoFaced.Match(cell) }

// parseRespelt reads the numbers of word processors, spreadsheets and Fortran.
func parseRespelt(text string) (float64, bool) {
	if twoFaced.MatchString(text) {
		return 0, false
	}
	text = strings.TrimSpace(respell.Replace(text))
	for _, mark := range []string{".", ","} {
		if value, err := strconv.ParseFloat(strings.Replace(text, mark, ".", 1), 64); err == nil {
			return value, true
		}
	}
	for mark, grouped := range groupedFor {
		if grouped.MatchString(text) {
			whole, fraction, _ := strings.Cut(text, mark)
			value, err := strconv.ParseFloat(ungroup.Replace(whole)+"."+fraction, 64)
			return value, err == nil
		}
	}
	return 0, false
}

// parseOther reads a cell that is not a plain number.
func parseOther(cell []byte, notation Notation) (float64, bool) {
	if notation&(Degrees|Hours) != 0 {
		if angle, ok := ParseAngle(cell, notation&Hours != 0); ok {
			return angle, true
		}
	}
	return math.NaN(), notation&Lenient != 0
}

// ParseAngle reads a sexagesimal angle as degrees. A right ascension is in hours unless it is marked
// as degrees.
func ParseAngle(cell []byte, rightAscension bool) (float64, bool) {
	angle, ok := ParseSexagesimal(cell)
	if rightAscension && !bytes.ContainsAny(cell, "d°") {
		return 15 * angle, ok && angle < 24
	}
	return angle, ok
}

// ParseSexagesimal reads "-25 46 03.1", "07:22:58", "7h22m58.3s" and the like, in its leading unit.
func ParseSexagesimal(cell []byte) (float64, bool) {
	sign := 1.0
	if rest := bytes.TrimLeft(cell, "-−"); len(rest) < len(cell) {
		sign, cell = -1, rest
	}
	cell = bytes.TrimPrefix(cell, []byte("+"))
	angle, parts := 0.0, 0
	for unit := 1.0; len(cell) > 0; unit *= 60 {
		part, end, ok := ScanFloat(cell, 0, '.')
		if !ok || math.Signbit(part) || parts == 3 || (parts > 0 && part > 60) {
			return 0, false
		}
		angle += part / unit
		parts++
		cell = bytes.TrimLeft(cell[end:], ` :hdms°'"′″`)
	}
	return sign * angle, parts >= 2
}
