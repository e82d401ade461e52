package catalog

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/input/table/tabletest"
	"github.com/dustmap-operator/dustmap/internal/numeric/parallel"
)

func at(path string) v1alpha1.Catalog { return v1alpha1.Catalog{URL: path} }

func csvOf(n int) string { return string(tabletest.Writers["CSV"](tabletest.Rows(n))) }

func TestSameStarsInEveryFormatAndSegmentSize(t *testing.T) {
	rows := tabletest.Rows(2000)
	want := read(t, at(write(t, "stars", csvOf(len(rows)))))
	if len(slices.CompactFunc(slices.Clone(want.stars), func(a, b star.Star) bool { return a.Key == b.Key })) != 1800 {
		t.Fatal("want 1800 stars with different keys")
	}
	for format, writer := range tabletest.Writers {
		file := writer(rows)
		for compression, compress := range tabletest.Compressors {
			t.Run(format+"/"+compression, func(t *testing.T) {
				spec := at(write(t, "stars", string(compress(file))))
				for _, segmentSize := range []int64{0, 40_009} {
					got, err := tryRead(t, spec, segmentSize)
					if err != nil {
						t.Fatal(err)
					}
					wantStars(t, got.stars, want.stars)
					if got.Format != format || got.skipped != want.skipped {
						t.Errorf("read as %s, and skipped %v", got.Format, got.skipped)
					}
				}
			})
		}
	}
}

func TestSameStarsInAnyOrderOverManyFiles(t *testing.T) {
	rows := tabletest.Rows(1000)
	want := read(t, at(write(t, "stars", csvOf(len(rows)))))
	random := rand.New(rand.NewPCG(3, 4))
	random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	dir, formats := t.TempDir(), slices.Sorted(maps.Keys(tabletest.Writers))
	for i := 0; len(rows) > 0; i++ {
		n := min(i%9, len(rows)) // some files have no rows
		writeAt(t, filepath.Join(dir, fmt.Sprintf("part-%03d", i)), string(tabletest.Writers[formats[i%len(formats)]](rows[:n])))
		rows = rows[n:]
	}
	wantStars(t, read(t, at(filepath.Join(dir, "part-*"))).stars, want.stars)
}

func TestLargeFilesAreSharedOut(t *testing.T) {
	for _, format := range []string{"CSV", "IPAC", "FITS binary table", "Parquet"} {
		file := tabletest.Writers[format](tabletest.Rows(2000))
		c, err := Open(t.Context(), at(write(t, "stars", string(file))), "")
		if err != nil {
			t.Fatal(err)
		}
		c.segmentSize = fixedSize(file.Size()/4 + 1)
		for _, segment := range c.Segments() {
			stars := 0
			err := c.Scan(t.Context(), []star.Segment{segment}, 1, func(_ int, b *star.Batch) error {
				stars += len(b.Stars)
				return nil
			})
			if err != nil || stars < 250 || stars > 650 {
				t.Errorf("%s: segment %d of 4 has %d of 1800 stars (%v)", format, segment.Index, stars, err)
			}
		}
	}
}

func TestErrorsNameTheTrueRow(t *testing.T) {
	lines := strings.SplitAfter(csvOf(9000), "\n")
	lines[7654] = "# a comment\n\n1,2,3,4,oops,6\n"
	lines[8765] = "1,2\n"
	_, err := tryRead(t, at(write(t, "stars.csv", strings.Join(lines, ""))), 100_000)
	wantBadInput(t, err, `stars.csv: row 7654: column "AV" holds "oops"`)

	fits := tabletest.Writers["FITS binary table"](tabletest.Rows(9000))
	_, err = tryRead(t, at(write(t, "stars.fits", string(fits[:3*2880+48*8000-2880]))), 100_000)
	wantBadInput(t, err, "stars.fits: row 8001: the file is cut short")
}

func TestQuotedLineBreaksAreNeverMisread(t *testing.T) {
	for name, c := range map[string]struct {
		note       string
		splittable bool
	}{
		"cells that look like rows":   {"\"see\n1,2,3,4,5,x\n1,2,3,4,5,x\"", true},
		"doubled quotes":              {"\"a \"\"b\"\",\n\"\"c\"\" d\"", true},
		"inches":                      {`5" disc`, true},
		"quotes that could be either": {"\"\n1,2,3,4,5,x\n\"", false},
	} {
		t.Run(name, func(t *testing.T) {
			content := []byte("l,b,plx,av,e_av,note\n")
			for i := range 120 {
				content = fmt.Appendf(content, "%d,0.5,1.5,1,1,%s\n", i, c.note)
			}
			spec := at(write(t, "stars.csv", string(content)))
			want := read(t, spec)
			if len(want.stars) != 120 {
				t.Fatalf("%d stars", len(want.stars))
			}
			for size := int64(1000); size < 1012; size++ {
				got, err := tryRead(t, spec, size)
				if err != nil && !c.splittable {
					wantBadInput(t, err, "cannot be read in parts")
					continue
				} else if err != nil {
					t.Fatal(err)
				}
				wantStars(t, got.stars, want.stars)
			}
		})
	}
}

func TestOpenReadsOnlyTheFirstFiles(t *testing.T) {
	dir := t.TempDir()
	writeAt(t, filepath.Join(dir, "a.csv"), csvOf(10))
	writeAt(t, filepath.Join(dir, "b.csv"), "p,q\n1,2\n")
	c, err := Open(t.Context(), at("*.csv"), dir)
	if err != nil {
		t.Fatal(err)
	}
	wantBadInput(t, c.Scan(t.Context(), c.Segments(), 2, ignore), "b.csv", `no column "l"`)
}

func ignore(int, *star.Batch) error { return nil }

func TestScanStops(t *testing.T) {
	path := write(t, "stars.csv", csvOf(9000))
	c, err := Open(t.Context(), at(path), "")
	if err != nil {
		t.Fatal(err)
	}
	errFull := errors.New("full")
	if err := c.Scan(t.Context(), c.Segments(), 2, func(int, *star.Batch) error { return errFull }); !errors.Is(err, errFull) {
		t.Errorf("a visitor's error came back as %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	err = c.Scan(ctx, c.Segments(), 2, func(int, *star.Batch) error { cancel(); return nil })
	if !errors.Is(err, context.Canceled) || fault.IsInput(err) {
		t.Errorf("cancelling gave %v", err)
	}
	writeAt(t, path, csvOf(8000))
	if err := c.Scan(t.Context(), c.Segments(), 2, ignore); err == nil || fault.IsInput(err) || !strings.Contains(err.Error(), "changed") {
		t.Errorf("a file that changed gave %v", err)
	}
}

func TestScanAllocatesNothingPerRow(t *testing.T) {
	for _, format := range []string{"CSV", "whitespace table", "IPAC", "FITS binary table", "VOTable TABLEDATA", "VOTable BINARY2"} {
		c, err := Open(t.Context(), at(write(t, "stars", string(tabletest.Writers[format](tabletest.Rows(10_000))))), "")
		if err != nil {
			t.Fatal(err)
		}
		if n := testing.AllocsPerRun(1, func() { err = c.Scan(t.Context(), c.Segments(), 1, ignore) }); err != nil || n > 5000 {
			t.Errorf("%s: %g allocations for 10000 rows (%v)", format, n, err)
		}
	}
}

// simulatedCSV writes what 'dustmap simulate' would: seven columns of nine digits.
func simulatedCSV(b *testing.B, rows int) string {
	b.Helper()
	random := rand.New(rand.NewPCG(5, 6))
	content := bytes.NewBufferString("x,y,z,extinction,extinction_error,true_extinction,true_density\n")
	for range rows {
		fmt.Fprintf(content, "%.9g,%.9g,%.9g,%.9g,%.9g,%.9g,%.9g\n", 500*random.Float64()-250, 500*random.Float64()-250,
			100*random.Float64()-50, 0.01*random.NormFloat64(), 0.005, 0.03*random.Float64(), 1e-4*random.ExpFloat64())
	}
	return write(b, "stars.csv", content.String())
}

func benchmarkScan(b *testing.B, path string, rows int) {
	b.Helper()
	c, err := Open(b.Context(), at(path), "")
	if err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		if err := c.Scan(b.Context(), c.Segments(), parallel.Workers(), ignore); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.N*rows)/b.Elapsed().Seconds(), "rows/s")
}

func BenchmarkScanSimulated(b *testing.B) { benchmarkScan(b, simulatedCSV(b, 1e6), 1e6) }

func BenchmarkScanFormats(b *testing.B) {
	rows := tabletest.Rows(200_000)
	for _, format := range slices.Sorted(maps.Keys(tabletest.Writers)) {
		b.Run(format, func(b *testing.B) {
			benchmarkScan(b, write(b, "stars", string(tabletest.Writers[format](rows))), len(rows))
		})
	}
}

func BenchmarkRows(b *testing.B) {
	rows, err := OpenRows(b.Context(), at(simulatedCSV(b, 1e6)), "")
	if err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		if err := rows.Each(b.Context(), func(*RowBatch) error { return nil }); err != nil {
			b.Fatal(err)
		}
	}
}
