package cube

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/base/version"
)

// formatVersion changes if an image or a keyword changes its meaning.
const formatVersion = 1

const versionKeyword = "DUSTMAPV"

// Provenance is what a cube's header says of its origin.
type Provenance struct {
	Result v1alpha1.Result
	// Catalog is a URL without credentials, or the name of a simulation.
	Catalog string
	Written time.Time
}

// image describes the pair of images that a quantity has.
type image struct{ name, unit, meaning string }

var images = [len(star.Quantities)]image{
	star.Ray:   {"EXTINCTION", "mag", "extinction from the Sun"},
	star.Point: {"DENSITY", "mag/pc", "dust density"},
}

// WriteFITS writes two images for each layer: the mean, then the standard deviation.
func WriteFITS(w io.Writer, origin Provenance, layers ...*Layer) error {
	out := bufio.NewWriterSize(w, 1<<16)
	for i, layer := range layers {
		im := images[layer.Quantity]
		mean := imageHeader(i == 0, layer.Voxels, image{im.name, im.unit, origin.estimate() + im.meaning}, origin.Result)
		if i == 0 {
			origin.describe(mean)
		}
		std := imageHeader(false, layer.Voxels, image{im.name + "_STD", im.unit, "standard deviation of the " + im.meaning}, origin.Result)
		writeImage(out, mean, layer.Mean)
		writeImage(out, std, layer.Std)
	}
	return out.Flush()
}

// IsOurs reports whether a file that starts with these bytes was written by this package.
func IsOurs(firstBlock []byte) bool {
	return strings.HasPrefix(string(firstBlock), "SIMPLE  =") && strings.Contains(string(firstBlock), versionKeyword+"=")
}

// newHeader starts the header of an image in single precision. The first length is that of axis 1.
func newHeader(primary bool, lengths ...int) *header {
	h := &header{}
	if primary {
		h.fixed("SIMPLE", "T", "conforms to the FITS standard")
	} else {
		h.text("XTENSION", "IMAGE", "")
	}
	h.integer("BITPIX", -32, "single precision")
	h.axes(lengths...)
	if primary {
		h.fixed("EXTEND", "T", "")
		h.integer(versionKeyword, formatVersion, "version of dustmap's cube format")
	} else {
		h.integer("PCOUNT", 0, "")
		h.integer("GCOUNT", 1, "")
	}
	return h
}

func imageHeader(primary bool, v Voxels, im image, r v1alpha1.Result) *header {
	h := newHeader(primary, v.Shape[:v.Dims]...)
	h.text("EXTNAME", im.name, im.meaning)
	h.text("BUNIT", im.unit, "")
	h.text("WCSNAME", "Heliocentric Galactic", "values are those at voxels' centres")
	for axis, direction := range []string{"towards l=0, b=0", "towards l=90, b=0", "towards b=90"}[:v.Dims] {
		n := fmt.Sprint(axis + 1)
		h.text("CTYPE"+n, "XYZ"[axis:axis+1], direction)
		h.text("CUNIT"+n, "pc", "")
		h.real("CRPIX"+n, float64(v.Sun[axis]+1), "the Sun")
		h.real("CRVAL"+n, 0, "")
		h.real("CDELT"+n, v.Size[axis], "")
	}
	h.identify(r)
	return h
}

func (h *header) identify(r v1alpha1.Result) {
	h.text("LONGSTRN", "OGIP 1.0", "long text may go on in CONTINUE cards")
	if r.Band != "" {
		h.text("BAND", r.Band, "photometric band")
	}
	h.text("RUN", r.Run, "the fit")
}

// estimate starts the phrase that says what the map's values are.
func (p Provenance) estimate() string {
	if p.Result.Model == v1alpha1.ModelLogNormal {
		return "most probable "
	}
	return "mean of the "
}

func (p Provenance) describe(h *header) {
	r := p.Result
	h.text("CREATOR", "dustmap "+version.String(), "")
	h.text("DATE", p.Written.UTC().Format("2006-01-02T15:04:05"), "when this file was written, in UTC")
	h.text("RUNURL", r.URL, "")
	h.text("CATALOG", p.Catalog, "")
	h.integer("NSTARS", r.Stars.Train, "stars fitted")
	h.text("MODEL", string(cmp.Or(r.Model, v1alpha1.ModelGaussian)), "")
	if r.Grid.Resolution != nil {
		h.real("RAYSEP", *r.Grid.Resolution, "[deg] angle between sight lines")
	}
	h.text("SOLVER", string(r.Solver), "")
	h.text("KERNEL", string(r.Kernel.Type), "")
	h.real("LSCALE", r.Kernel.LengthScale, "[pc] kernel length scale")
	for axis, stretch := range r.Kernel.Stretch {
		h.real(fmt.Sprint("STRETCH", axis+1), stretch, "multiple of LSCALE along this axis")
	}
	h.real("PRIORVAR", r.Kernel.Variance, "[mag2/pc2] prior variance")
	h.real("PRIORAVG", r.Kernel.Mean, "[mag/pc] prior mean")
	h.real("SCATTER", r.Scatter, "[mag] added to each star's error")
	h.real("ELBO", r.ELBO, "evidence lower bound, in nats")
	if r.ELBOError > 0 {
		h.real("ELBOERR", r.ELBOError, "its standard error")
	}
	if r.Test != nil {
		h.integer("NTEST", r.Stars.Test, "stars held out")
		h.real("TESTRMSE", r.Test.RMSE, "rms error on those stars")
		h.real("BASERMSE", r.Test.BaselineRMSE, "the same for uniform dust")
		h.real("TESTCHI2", r.Test.Chi2, "their mean squared z-score")
	}
	for _, warning := range r.Warnings {
		h.comment("Warning: " + warning)
	}
}

// writeImage leaves any error in w.
func writeImage(w *bufio.Writer, h *header, values []float32) {
	var dataSum checksum
	for _, value := range values {
		dataSum.add(math.Float32bits(value))
	}
	_, _ = w.Write(h.sealed(dataSum))
	for run := range slices.Chunk(values, 1024) {
		data := w.AvailableBuffer()
		for _, value := range run {
			data = binary.BigEndian.AppendUint32(data, math.Float32bits(value))
		}
		_, _ = w.Write(data)
	}
	_, _ = w.Write(make([]byte, padding(4*len(values))))
}
