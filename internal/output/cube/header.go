package cube

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strconv"
	"strings"
)

// BlockSize is the unit in which a FITS file is laid out.
const BlockSize = 2880

const cardSize = 80

func padding(size int) int { return (BlockSize - size%BlockSize) % BlockSize }

// header is the cards of a FITS header (FITS standard 4.0, section 4).
type header struct{ cards []byte }

// card adds one card. A comment that does not fit is left out.
func (h *header) card(text, comment string) {
	if whole := fmt.Sprintf("%-30s / %s", text, comment); comment != "" && len(whole) <= cardSize {
		text = whole
	}
	h.cards = fmt.Appendf(h.cards, "%-*s", cardSize, text)
}

func (h *header) fixed(keyword, value, comment string) {
	h.card(fmt.Sprintf("%-8s= %20s", keyword, value), comment)
}

func (h *header) integer(keyword string, value int64, comment string) {
	h.fixed(keyword, strconv.FormatInt(value, 10), comment)
}

func (h *header) axes(lengths ...int) {
	h.integer("NAXIS", int64(len(lengths)), "")
	for axis, length := range lengths {
		h.integer(fmt.Sprint("NAXIS", axis+1), int64(length), "")
	}
}

func (h *header) real(keyword string, value float64, comment string) {
	text := strconv.FormatFloat(value, 'G', -1, 64)
	if digits, exponent, scientific := strings.Cut(text, "E"); !strings.Contains(digits, ".") {
		if text = digits + ".0"; scientific {
			text += "E" + exponent
		}
	}
	h.fixed(keyword, text, comment)
}

// text adds a string of any length, over as many cards as it needs.
func (h *header) text(keyword, value, comment string) {
	const room = cardSize - len("CONTINUE  '&'")
	start, part := fmt.Sprintf("%-8s= ", keyword), ""
	for _, c := range ascii(value) {
		next := strings.ReplaceAll(string(c), "'", "''")
		if len(part)+len(next) > room {
			h.card(start+"'"+part+"&'", "")
			start, part = "CONTINUE  ", ""
		}
		part += next
	}
	if strings.HasSuffix(strings.TrimSpace(part), "&") { // or it would be taken for the mark of a continuation
		h.card(start+"'"+part+"&'", "")
		start, part = "CONTINUE  ", ""
	}
	h.card(fmt.Sprintf("%s'%-8s'", start, part), comment)
}

func (h *header) comment(text string) {
	const room = cardSize - len("COMMENT ")
	for text = ascii(strings.NewReplacer("χ²", "chi2", "σ", "sigma").Replace(text)); text != ""; {
		end := min(len(text), room)
		if space := strings.LastIndexByte(text[:end], ' '); end < len(text) && space > 0 {
			end = space
		}
		h.card("COMMENT "+text[:end], "")
		text = strings.TrimSpace(text[end:])
	}
}

// ascii escapes, as Go does, what a header cannot hold.
func ascii(text string) string {
	var out strings.Builder
	for _, r := range text {
		if ' ' <= r && r <= '~' {
			out.WriteRune(r)
		} else {
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		}
	}
	return out.String()
}

// sealed ends the header with the checksums of the standard's appendix J, and returns its blocks.
func (h *header) sealed(data checksum) []byte {
	h.text("DATASUM", strconv.FormatUint(uint64(data), 10), "checksum of the data")
	place := len(h.cards) + len("CHECKSUM= '")
	h.text("CHECKSUM", strings.Repeat("0", 16), "checksum of the header and the data")
	h.card("END", "")
	h.cards = append(h.cards, bytes.Repeat([]byte{' '}, padding(len(h.cards)))...)
	sum := data
	sum.addWords(h.cards)
	copy(h.cards[place:], (^sum).encode())
	return h.cards
}

// checksum is a ones' complement sum of 32-bit words.
type checksum uint32

func (c *checksum) add(word uint32) {
	sum := uint64(*c) + uint64(word)
	*c = checksum(sum + sum>>32)
}

func (c *checksum) addWords(data []byte) {
	for i := 0; i < len(data); i += 4 {
		c.add(binary.BigEndian.Uint32(data[i:]))
	}
}

// encode returns the 16 letters and digits that add c to a header when they replace 16 zeros.
func (c checksum) encode() []byte {
	punctuation := func(b byte) bool { return ('9' < b && b < 'A') || ('Z' < b && b < 'a') }
	text := make([]byte, 16)
	for i := range 4 {
		b := byte(c >> (24 - 8*i))
		parts := [4]byte{'0' + b/4 + b%4, '0' + b/4, '0' + b/4, '0' + b/4}
		for j := 0; j < 4; j += 2 {
			for punctuation(parts[j]) || punctuation(parts[j+1]) {
				parts[j], parts[j+1] = parts[j]+1, parts[j+1]-1
			}
		}
		for j, part := range parts {
			text[(4*j+i+1)%16] = part // the value starts one byte before a word does
		}
	}
	return text
}
