package dustmaps

import (
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/dustmap-operator/dustmap/internal/base/testenv"
)

func packed(dtype, shape, data string) string {
	return `{"_type": "np.ndarray", "dtype": {"_type": "np.dtype", "descr": "` + dtype + `"}, "shape": ` + shape + `, "data": "` + data + `"}`
}

func TestNumPysTypesAreRead(t *testing.T) {
	// Each is base64.b64encode(numpy.array([-2, 3]).astype(dtype)).
	for dtype, data := range map[string]string{
		"float64": "AAAAAAAAAMAAAAAAAAAIQA==", ">f8": "wAAAAAAAAABACAAAAAAAAA==", "float32": "AAAAwAAAQEA=", ">f4": "wAAAAEBAAAA=",
		"int64": "/v////////8DAAAAAAAAAA==", ">i2": "//4AAw==", "int8": "/gM=", "uint8": "/gM=",
	} {
		want := []float64{-2, 3}
		if dtype == "uint8" {
			want[0] = 254
		}
		if a, err := decodeArray([]byte(packed(dtype, "[2]", data)), 2); err != nil || !slices.Equal(a.Values, want) {
			t.Errorf("%s gave %v and %v", dtype, a, err)
		}
	}
}

func TestMalformedArraysAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		`[[1, 2], [3]]`: "differ in length", `[1, [2]]`: "differ in length", `["1"]`: "give a number", `{"value": 1}`: "give a number",
		strings.Repeat("[", 99) + strings.Repeat("]", 99): "give a number",
		"[" + strings.Repeat("[],", 99) + "[]]":           "too many",
		packed("float16", "[1]", "AAA="):                  "astype(float)",
		packed("int8", "[3]", "/gM="):                     "not 3 values",
		packed("int8", "[1e18, 1e18]", ""):                "too many",
		packed("int8", "[9, 9, 0]", ""):                   "too many",
	} {
		if a, err := decodeArray([]byte(text), 10); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.80s gave %v and %v, want an error with %q", text, a, err, want)
		}
	}
}

func TestListsComeBackAsTheyWent(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		shape := rapid.SliceOfN(rapid.IntRange(1, 3), 0, 4).Draw(t, "shape")
		size, _ := sizeOf(shape, 81)
		a := Array{shape, rapid.SliceOfN(rapid.Float64Range(-1e300, 1e300), size, size).Draw(t, "values")}
		text, _ := json.Marshal(Reply{Values: a})
		if got, err := decodeArray(text, size); err != nil || !slices.Equal(got.Shape, a.Shape) || !slices.Equal(got.Values, a.Values) {
			t.Fatalf("%s gave %v and %v", text, got, err)
		}
	})
}

func FuzzParse(f *testing.F) {
	f.Add(`{"l": [[1], [2]], "b": [3, 4, 5], "d": null, "mode": "percentile", "pct": [16, 84]}`)
	f.Add(`{"ra": {"_type": "astropy.units.Quantity", "value": 1, "unit": "rad"}, "dec": [], "d": 1, "frame": "fk4"}`)
	f.Add(`{"coords": {"_type": "astropy.coordinates.SkyCoord", "frame": "icrs", "lon": 1, "lat": ` + packed(">i2", "[2]", "//4AAw==") + `}}`)
	f.Fuzz(func(t *testing.T, body string) {
		const most = 100
		r, err := Parse([]byte(body), most)
		if _, named := errors.AsType[*KeywordError](err); named {
			return
		} else if err != nil {
			t.Fatalf("%v names no keyword", err)
		}
		if size, err := sizeOf(r.Shape, most); err != nil || size != len(r.Positions) {
			t.Fatalf("got %d positions of the shape %v", len(r.Positions), r.Shape)
		}
	})
}
