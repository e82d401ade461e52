package catalog

import (
	"fmt"
	"slices"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/input/table/tabletest"
	"github.com/dustmap-operator/dustmap/internal/storage/store/storetest"
)

func TestCatalogsInBuckets(t *testing.T) {
	rows := tabletest.Rows(900)
	want := read(t, at(write(t, "stars", csvOf(len(rows)))))
	storetest.EachServer(t, func(t *testing.T, s *storetest.Store) {
		for i, format := range []string{"CSV", "FITS binary table", "Parquet"} {
			s.Put(t, fmt.Sprint("gaia/part-", i), tabletest.Writers[format](rows[300*i:300*(i+1)]))
		}
		spec := at(s.URL("gaia/part-*"))
		s.TakeReads()
		c, err := Open(t.Context(), spec, "")
		if reads := s.TakeReads(); err != nil || !slices.Equal(reads, []string{"gaia/part-0"}) {
			t.Fatalf("opening read %q (%v)", reads, err)
		}

		s.SetLimits(t, "300ms", "30s")
		s.Inject(storetest.Once(storetest.Read, storetest.Cut))
		got, err := tryRead(t, spec, 10_000)
		if err != nil {
			t.Fatal(err)
		}
		wantStars(t, got.stars, want.stars)

		s.Put(t, "gaia/part-0", []byte(csvOf(5)))
		if err := c.Scan(t.Context(), c.Segments(), 2, ignore); err == nil || fault.IsInput(err) {
			t.Errorf("an object that changed gave %v", err)
		}

		_, err = Open(t.Context(), at(s.URL("gaia/absent.csv")), "")
		wantBadInput(t, err, "absent.csv")

		s.SetLimits(t, "300ms", "10ms")
		s.Inject(storetest.Always(storetest.Unavailable))
		if _, err := Open(t.Context(), spec, ""); err == nil || fault.IsInput(err) {
			t.Errorf("a store that is away gave %v", err)
		}
	})
}
