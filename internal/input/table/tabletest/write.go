package tabletest

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go"
)

// Row is a star. Its extinction may be NaN.
type Row struct {
	ID       int64   `parquet:"source_id"`
	L        float64 `parquet:"l"`
	B        float64 `parquet:"b"`
	Parallax float64 `parquet:"parallax"`
	AV       float64 `parquet:"AV"`
	Error    float64 `parquet:"e_AV"`
}

var names = []string{"source_id", "l", "b", "parallax", "AV", "e_AV"}

// width is that of every cell of a fixed-width table.
const width = 24

// Rows returns n random stars with neighbouring ids, which a float64 cannot tell apart. Every tenth
// has no extinction.
func Rows(n int) []Row {
	random := rand.New(rand.NewPCG(1, 2))
	rows := make([]Row, n)
	for i := range rows {
		rows[i] = Row{
			6636090334814214529 + int64(i), 360 * random.Float64(), 180*random.Float64() - 90,
			0.1 + random.ExpFloat64(), random.NormFloat64(), random.Float64(),
		}
		if i%10 == 9 {
			rows[i].AV = math.NaN()
		}
	}
	return rows
}

// Writers has a writer for each format, by the name that its reader gives it.
var Writers = map[string]func([]Row) File{
	"CSV": func(rows []Row) File { return lines(strings.Join(names, ","), rows, "%s,%s,%s,%s,%s,%s\n", "") },
	"TSV": func(rows []Row) File {
		return lines(strings.Join(names, "\t"), rows, "%s\t%s\t%s\t%s\t%s\t%s\r\n", "null")
	},
	"whitespace table": func(rows []Row) File { return lines("# "+strings.Join(names, " "), rows, fixedRow, `""`) },
	"VizieR CSV": func(rows []Row) File {
		header := "#Column\tl\t(F9.5)\tLongitude\t[ucd=pos.galactic.lon]\n" + strings.Join(names, ";") + "\n ;deg;deg;mas;mag;mag\n---;---;---;---;---;---"
		return lines(header, rows, "%s;%24s;%24s;%24s;%24s;%24s\n", "")
	},
	"ECSV": func(rows []Row) File {
		header := "# %ECSV 1.0\n# ---\n# datatype:\n" + each("# - {name: %s, datatype: float64}\n") + strings.Join(names, " ")
		return lines(header, rows, "%s %s %s %s %s %s\n", `""`)
	},
	"IPAC": func(rows []Row) File {
		barred := []string{each("|%24s")}
		for _, word := range []string{"double", "", "null"} {
			barred = append(barred, strings.Repeat(fmt.Sprintf("|%24s", word), len(names)))
		}
		return lines("\\fixlen = T\n"+strings.Join(barred, "|\n")+"|", rows, fixedRow, "null")
	},
	"MRT":               mrt,
	"FITS binary table": binaryFITS,
	"FITS ASCII table":  asciiFITS,
	"VOTable TABLEDATA": func(rows []Row) File {
		return voTable(string(lines("<TABLEDATA>", rows, "<TR>"+strings.Repeat("<TD>%s</TD>", len(names))+"</TR>\n", "")) + "</TABLEDATA>")
	},
	"VOTable BINARY":  func(rows []Row) File { return voTable(stream("BINARY", packed(rows, nil))) },
	"VOTable BINARY2": func(rows []Row) File { return voTable(stream("BINARY2", packed(rows, []byte{0}))) },
	"Parquet": func(rows []Row) File {
		var file bytes.Buffer
		must(parquet.Write(&file, rows, parquet.MaxRowsPerRowGroup(100), parquet.Compression(&parquet.Snappy)))
		return file.Bytes()
	},
}

// Compressors has each way to store a file.
var Compressors = map[string]func(File) File{
	"plain": func(f File) File { return f },
	"gzip": func(f File) File {
		var packed bytes.Buffer
		w := gzip.NewWriter(&packed)
		_, err := w.Write(f)
		must(err)
		must(w.Close())
		return packed.Bytes()
	},
	"zstd": func(f File) File {
		w, err := zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1), zstd.WithEncoderLevel(zstd.SpeedFastest))
		must(err)
		return w.EncodeAll(f, nil)
	},
}

// must is for writing to memory, which does not fail.
func must(err error) {
	if err != nil {
		panic(err)
	}
}

var fixedRow = strings.Repeat(" %24s", len(names)) + "\n"

func each(format string) string {
	var text strings.Builder
	for _, name := range names {
		fmt.Fprintf(&text, format, name)
	}
	return text.String()
}

func lines(header string, rows []Row, format, null string) File {
	file := []byte(header + "\n")
	for _, r := range rows {
		cells := []any{strconv.FormatInt(r.ID, 10)}
		for _, value := range []float64{r.L, r.B, r.Parallax, r.AV, r.Error} {
			cells = append(cells, strings.Replace(strconv.FormatFloat(value, 'g', -1, 64), "NaN", null, 1))
		}
		file = fmt.Appendf(file, format, cells...)
	}
	return file
}

func packed(rows []Row, prefix []byte) (data []byte) {
	for _, r := range rows {
		var err error
		data, err = binary.Append(append(data, prefix...), binary.BigEndian, r)
		must(err)
	}
	return data
}

func mrt(rows []Row) File {
	rule := strings.Repeat("-", 80)
	var header strings.Builder
	fmt.Fprintf(&header, "Title: Stars\nByte-by-byte Description of file: stars.txt\n%s\n   Bytes Format Units Label Explanations\n%[1]s\n", rule)
	for i, name := range names {
		fmt.Fprintf(&header, " %3d-%3d F24.17 --- %s %s\n", i*(width+1)+2, (i+1)*(width+1), name, map[string]string{"AV": "? Extinction"}[name])
	}
	return lines(header.String()+rule+"\nNote (1): None.\n"+rule, rows, fixedRow, "")
}

// FITS is a file with one extension. Each card is a keyword, a space and its value.
func FITS(data []byte, cards ...string) File {
	var file []byte
	pad := func(with byte) { file = append(file, bytes.Repeat([]byte{with}, (2880-len(file)%2880)%2880)...) }
	for _, header := range [][]string{{"SIMPLE T", "BITPIX 8", "NAXIS 0"}, cards} {
		for _, card := range header {
			keyword, value, _ := strings.Cut(card, " ")
			file = fmt.Appendf(file, "%-8s= %-70s", keyword, value)
		}
		file = append(file, "END"...)
		pad(' ')
	}
	file = append(file, data...)
	pad(0)
	return file
}

// TableCards are the cards that every table starts with.
func TableCards(extension string, rowSize, rows, columns int) []string {
	return []string{
		"XTENSION '" + extension + "'", "BITPIX 8", "NAXIS 2", fmt.Sprint("NAXIS1 ", rowSize), fmt.Sprint("NAXIS2 ", rows),
		"PCOUNT 0", "GCOUNT 1", fmt.Sprint("TFIELDS ", columns),
	}
}

func binaryFITS(rows []Row) File {
	cards := TableCards("BINTABLE", 8*len(names), len(rows), len(names))
	for i, name := range names {
		cards = append(cards, fmt.Sprintf("TTYPE%d '%s'", i+1, name), fmt.Sprintf("TFORM%d '%c'", i+1, "KDDDDD"[i]))
	}
	return FITS(packed(rows, nil), cards...)
}

func asciiFITS(rows []Row) File {
	cards := TableCards("TABLE", width*len(names), len(rows), len(names))
	for i, name := range names {
		cards = append(cards, fmt.Sprintf("TTYPE%d '%s'", i+1, name), fmt.Sprintf("TFORM%d '%c24'", i+1, "IDDDDD"[i]), fmt.Sprintf("TBCOL%d %d", i+1, 1+i*width))
	}
	return FITS(lines("", rows, strings.Repeat("%24s", len(names)), "")[1:], cards...)
}

func stream(element string, data []byte) string {
	return fmt.Sprintf("<%s><STREAM encoding='base64'>\n%s\n</STREAM></%[1]s>", element, base64.StdEncoding.EncodeToString(data))
}

func voTable(data string) File {
	fields := strings.Replace(each(`<FIELD name="%s" datatype="double"/>`), "double", "long", 1)
	return File(`<?xml version="1.0"?><VOTABLE><RESOURCE><TABLE>` + fields + "<DATA>" + data + "</DATA></TABLE></RESOURCE></VOTABLE>")
}
