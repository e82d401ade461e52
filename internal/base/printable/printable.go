// Package printable makes text from outside safe to show.
package printable

import (
	"strconv"
	"strings"
	"unicode"
)

// Text escapes the characters of a line that a terminal would act on. Names come from files.
func Text(line string) string {
	var text strings.Builder
	for _, r := range line {
		if unicode.IsPrint(r) {
			text.WriteRune(r)
		} else {
			text.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return text.String()
}
