package server

import (
	"bytes"
	"context"
	"fmt"
	"mime"
	"net/http"

	"github.com/dustmap-operator/dustmap/internal/output/cube"
)

// The files of a run that are served as they are.
const reportFile, cubeFile = "report.html", "map.fits"

const fitsType = "application/fits"

// sendReport gives the page an origin of its own, so that whoever can write to storage cannot act for the reader.
func sendReport(_ context.Context, c *call) (reply, error) {
	return c.stored(reportFile, "text/html; charset=utf-8", http.Header{"Content-Security-Policy": {"sandbox allow-scripts"}})
}

func sendCube(_ context.Context, c *call) (reply, error) {
	return c.stored(cubeFile, fitsType, c.saveAs(".fits"))
}

func (e *edition) stored(name, contentType string, header http.Header) (reply, error) {
	content, ok := e.files[name]
	if !ok {
		return reply{}, refuse(http.StatusNotFound, "", "this run has no %s", name)
	}
	return reply{contentType: contentType, header: header, body: content}, nil
}

// saveAs names a download after the run.
func (e *edition) saveAs(suffix string) http.Header {
	return http.Header{"Content-Disposition": {mime.FormatMediaType("attachment", map[string]string{"filename": e.name() + suffix})}}
}

var shellsParameters = []string{"healpix", "shells"}

// sendShells does what dustmap export --healpix does, for a file within the limit on answers.
func sendShells(ctx context.Context, c *call) (reply, error) {
	const usualNSide, anyCount = 32, 1 << 20
	n := numberReader{parameters: c.parameters}
	nside, count := n.whole("healpix", usualNSide, 1, anyCount), n.whole("shells", cube.DefaultShells, 1, anyCount)
	if n.err != nil {
		return reply{}, n.err
	}
	shells, err := cube.Around(c.m.Grid().Box, nside, count)
	if err != nil {
		return reply{}, err
	}
	size := shells.Bytes(0)
	if size > c.limits.answerBytes() {
		return reply{}, tooLarge("healpix", "the file would be %.4g MiB, and the limit is %.3g; lower healpix or shells, or use 'dustmap export'",
			mebibytes(size), mebibytes(c.limits.answerBytes()))
	}
	sphere, err := cube.SampleShells(ctx, c.forMany(), shells, cube.Draws{}, func(float64) {})
	if err != nil {
		return reply{}, err
	}
	const headers = 64 << 10
	file := bytes.NewBuffer(make([]byte, 0, size+headers))
	err = sphere.WriteFITS(file, cube.Provenance{Result: c.record.Result, Catalog: c.details.CatalogName(), Written: c.record.Finished})
	return reply{contentType: fitsType, header: c.saveAs(fmt.Sprintf("-healpix%d.fits", shells.Pixels)), body: file.Bytes()}, err
}
