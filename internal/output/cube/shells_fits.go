package cube

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"io"
	"math"
)

// WriteFITS writes the layout that Edenhofer2023Query of the Python package dustmaps loads. That refuses
// any image or column that it does not know.
func (s *Sphere) WriteFITS(w io.Writer, origin Provenance) error {
	out := bufio.NewWriterSize(w, 1<<16)
	writeImage(out, s.primaryHeader(origin), nil)
	if s.Draws != nil {
		writeImage(out, s.imageHeader("SAMPLES", "posterior draws of the dust density", len(s.Draws)/s.Len()), s.Draws)
	} else {
		writeImage(out, s.imageHeader("MEAN", origin.estimate()+"dust density"), s.Mean)
		writeImage(out, s.imageHeader("STD.", "its standard deviation"), s.Std)
	}
	// dustmaps files the sum to a shell's outer edge under the shell's "center", so that is what is listed.
	writeRadii(out, "CENTERS", "radial pixel centers", s.Edges[1:])
	writeRadii(out, "BOUNDARIES", "radial pixel boundaries", s.Edges)
	return out.Flush()
}

func (s *Sphere) primaryHeader(origin Provenance) *header {
	h := newHeader(true)
	h.identify(origin.Result)
	h.comment("Densities are in mag/pc in " + cmp.Or(origin.Result.Band, "the band of the catalog") +
		", NOT in the unit E of the map of Edenhofer et al., whose layout this file shares. Each is the average through its " +
		"shell, at its pixel's centre. A shell's 'radial pixel center' is its outer edge, which makes the integrals of " +
		"dustmaps exact there. Outside the map's box there is no dust.")
	origin.describe(h)
	return h
}

func (s *Sphere) imageHeader(name, meaning string, moreAxes ...int) *header {
	h := newHeader(false, append([]int{s.Pixels.Len(), s.Count()}, moreAxes...)...)
	h.text("EXTNAME", name, meaning)
	h.text("BUNIT", "mag/pc", "")
	h.integer("NSIDE", int64(s.Pixels), "axis 1 is HEALPix pixels, axis 2 shells")
	h.text("ORDERING", "NESTED", "")
	h.text("COORDSYS", "GALACTIC", "")
	return h
}

// writeRadii writes a table of one column, and leaves any error in w.
func writeRadii(w *bufio.Writer, name, column string, radii []float64) {
	h := &header{}
	h.text("XTENSION", "BINTABLE", "")
	h.integer("BITPIX", 8, "")
	h.axes(8, len(radii))
	h.integer("PCOUNT", 0, "")
	h.integer("GCOUNT", 1, "")
	h.integer("TFIELDS", 1, "")
	h.text("TTYPE1", column, "")
	h.text("TFORM1", "D", "")
	h.text("TUNIT1", "pc", "")
	h.text("EXTNAME", name, "")
	var data []byte
	for _, radius := range radii {
		data = binary.BigEndian.AppendUint64(data, math.Float64bits(radius))
	}
	var sum checksum
	sum.addWords(data)
	_, _ = w.Write(h.sealed(sum))
	_, _ = w.Write(append(data, make([]byte, padding(len(data)))...))
}
