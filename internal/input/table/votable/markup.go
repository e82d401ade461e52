package votable

import (
	"bufio"
	"bytes"
	"errors"
	"html"
	"io"

	"github.com/dustmap-operator/dustmap/internal/input/table"
)

// markup scans XML tag by tag, without allocating.
type markup struct {
	*bufio.Reader
	text []byte // character data, with entities and CDATA sections resolved
	tag  []byte // the last one, between its angle brackets
}

// through appends the input up to a delimiter to buffer, or drops it if keep is false. It passes
// over the delimiter.
func (m *markup) through(buffer []byte, delimiter byte, keep bool) ([]byte, error) {
	for {
		piece, err := m.ReadSlice(delimiter)
		if keep {
			buffer = append(buffer, piece...)
		}
		switch {
		case len(buffer) > table.MaxRowSize:
			return buffer, table.ErrRowTooLarge
		case err == nil && keep:
			return buffer[:len(buffer)-1], nil
		case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
			return buffer, table.ErrTruncated
		case !errors.Is(err, bufio.ErrBufferFull):
			return buffer, err
		}
	}
}

// nextTag returns the name of the next tag, without a namespace, and with a slash before it if it
// is an end tag. If keep is true, it appends the character data before the tag to m.text.
func (m *markup) nextTag(keep bool) (name []byte, err error) {
	for {
		start := len(m.text)
		if m.text, err = m.through(m.text, '<', keep); err != nil {
			return nil, err
		}
		if bytes.IndexByte(m.text[start:], '&') >= 0 {
			m.text = append(m.text[:start], html.UnescapeString(string(m.text[start:]))...)
		}
		if m.tag, err = m.through(m.tag[:0], '>', true); err != nil {
			return nil, err
		}
		switch {
		case bytes.HasPrefix(m.tag, []byte("![CDATA[")):
			if err = m.extendTag("]]"); err == nil && keep {
				m.text = append(m.text, m.tag[len("![CDATA["):len(m.tag)-len("]]")]...)
			}
		case bytes.HasPrefix(m.tag, []byte("!--")):
			err = m.extendTag("--")
		case !bytes.HasPrefix(m.tag, []byte("?")):
			return m.name(), nil
		}
		if err != nil {
			return nil, err
		}
	}
}

// extendTag reads on to the end of a comment or a CDATA section, which may hold angle brackets.
func (m *markup) extendTag(end string) (err error) {
	for err == nil && !bytes.HasSuffix(m.tag, []byte(end)) {
		m.tag, err = m.through(append(m.tag, '>'), '>', true)
	}
	return err
}

func (m *markup) name() []byte {
	start, end := 0, 0
	for ; end < len(m.tag) && m.tag[end] > ' ' && (end == 0 || m.tag[end] != '/'); end++ {
		if m.tag[end] == ':' {
			start = end + 1
		}
	}
	if start > 0 && m.tag[0] == '/' {
		start--
		m.tag[start] = '/'
	}
	return m.tag[start:end]
}

// isEmptyElement tells whether the last tag is its own end tag.
func (m *markup) isEmptyElement() bool { return bytes.HasSuffix(m.tag, []byte("/")) }
