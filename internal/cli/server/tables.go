package server

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"unicode/utf16"

	"github.com/dustmap-operator/dustmap/internal/cli/options"
	"github.com/dustmap-operator/dustmap/internal/input/catalog"
	"github.com/dustmap-operator/dustmap/internal/input/source"
	"github.com/dustmap-operator/dustmap/internal/input/table"
	"github.com/dustmap-operator/dustmap/internal/input/table/parquet"
	"github.com/dustmap-operator/dustmap/internal/output/query"
)

func answerTable(ctx context.Context, c *call) (reply, error) {
	answer, err := c.deredden(ctx)
	if errors.Is(err, table.ErrUnpackLimit) {
		err = c.limits.bodyTooLarge()
	}
	return answer, err
}

// deredden does for the call's body what dustmap query does for a file.
func (c *call) deredden(ctx context.Context) (reply, error) {
	q, err := c.query(c.parameters)
	if err != nil {
		return reply{}, err
	}
	if _, err := q.Oracle(c.m); err != nil {
		return reply{}, err
	}
	content, err := c.unpacked(ctx)
	if err != nil {
		return reply{}, err
	}
	if c.limits.NoParquet && (q.Spec.Format == "Parquet" || parquet.Matches(bytes.TrimPrefix(content, []byte("\ufeff")))) {
		return reply{}, refuse(http.StatusUnsupportedMediaType, "body", "this server takes no Parquet; send FITS, VOTable or CSV")
	}
	rows, err := catalog.RowsOf(ctx, source.InMemory(tableName, content, c.limits.BodyBytes), q.Spec, q.BeyondEdge)
	if err != nil {
		return reply{}, err
	}
	found, box := rows.Describe(), c.m.Grid().Box
	if err := options.CheckDims(found, box); err != nil {
		return reply{}, err
	}
	if err := c.limits.checkTable(ctx, rows, q.Samples); err != nil {
		return reply{}, err
	}
	csv := boundedBuffer{limits: c.limits}
	counts, err := query.Write(ctx, &csv, c.m, rows, q.Options)
	return reply{contentType: "text/csv", body: csv.bytes, header: http.Header{
		"Dustmap-Rows":     {strconv.FormatInt(counts.Rows, 10)},
		"Dustmap-Notes":    {headerList(found.Notes)},
		"Dustmap-Warnings": {headerList(append(q.Warnings(counts, box), found.Warnings...))},
	}}, err
}

// checkTable reads a table through, which costs little beside predicting for it. So one that is too
// large, or has a bad row, is refused before that begins.
func (l Limits) checkTable(ctx context.Context, t query.Table, draws int) error {
	rows, size := 0, int64(0)
	return t.Each(ctx, func(batch *catalog.RowBatch) error {
		rows += len(batch.Cells)
		for _, row := range batch.Cells {
			for _, cell := range row {
				size += int64(len(cell) + len(","))
			}
		}
		if size > l.answerBytes() {
			return l.answerTooLarge()
		}
		return l.checkRows(rows, draws)
	})
}

// boundedBuffer holds an answer, and refuses one that is over the limit.
type boundedBuffer struct {
	limits Limits
	bytes  []byte
}

func (b *boundedBuffer) Write(p []byte) (int, error) {
	need := len(b.bytes) + len(p)
	if int64(need) > b.limits.answerBytes() {
		return 0, b.limits.answerTooLarge()
	}
	if need > cap(b.bytes) { // append would grow by quarters, and so copy five times as much
		b.bytes = append(make([]byte, 0, min(2*int64(need), b.limits.answerBytes())), b.bytes...)
	}
	b.bytes = append(b.bytes, p...)
	return len(p), nil
}

// headerList writes messages as a JSON array in ASCII, with their advice in parameters. It holds as many
// as keep it short enough for proxies.
func headerList(messages []string) string {
	const longestMessage, longestList = 400, 1500
	list := "["
	for _, message := range messages {
		message, _ = asParameters(message)
		item := asciiJSON(fmt.Sprintf("%.*s", longestMessage, message))
		if len(list)+len(item) > longestList {
			continue
		} else if list != "[" {
			list += ","
		}
		list += item
	}
	return list + "]"
}

func asciiJSON(text string) string {
	quoted, _ := json.Marshal(text) // strings always encode
	var ascii []byte
	for _, unit := range utf16.Encode([]rune(string(quoted))) {
		if unit <= '~' {
			ascii = append(ascii, byte(unit))
		} else {
			ascii = fmt.Appendf(ascii, `\u%04x`, unit)
		}
	}
	return string(ascii)
}
