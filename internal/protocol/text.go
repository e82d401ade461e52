package protocol

import (
	"strings"
	"unicode"

	"github.com/dustmap-operator/dustmap/internal/base/redact"
)

// Clean makes untrusted text fit for status, Events and terminals: one line of printable characters,
// without URL credentials, of at most limit bytes. It cuts the middle, since a message starts with
// the cause and ends with the remedy.
func Clean(text string, limit int) string {
	text = strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return ' '
	}, text)
	text = strings.TrimSpace(redact.Text(text))
	if len(text) <= limit {
		return text
	}
	const gap = " ... "
	half := max(limit-len(gap), 0) / 2
	return strings.ToValidUTF8(text[:half]+gap+text[len(text)-half:], "")
}
