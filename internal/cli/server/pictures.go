package server

import (
	"bytes"
	"context"
	"math"
	"net/http"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/output/picture"
)

var (
	skyParameters   = []string{"distance", "l", "b", "zoom", "quantity", "width"}
	planeParameters = []string{"z", "zoom", "quantity", "width"}
)

const mostZoom = 1024

func paintSky(ctx context.Context, c *call) (reply, error) {
	if c.m.Grid().Dims != 3 {
		return reply{}, refuse(http.StatusNotFound, "", "a map of two dimensions has no sky; see /v1/plane.png")
	}
	n := numberReader{parameters: c.parameters}
	view := picture.Sky{
		Distance: n.read("distance", c.m.Grid().Farthest(), 0, math.MaxFloat32),
		L:        n.read("l", 0, -360, 360), B: n.read("b", 0, -90, 90), Zoom: n.read("zoom", 1, 1, mostZoom),
	}
	return c.paint(ctx, &n, view, star.Ray)
}

func paintPlane(ctx context.Context, c *call) (reply, error) {
	n, box := numberReader{parameters: c.parameters}, c.m.Grid().Box
	return c.paint(ctx, &n, picture.Plane{Z: n.read("z", 0, box.Min[2], box.Max[2]), Zoom: n.read("zoom", 1, 1, mostZoom)}, star.Point)
}

// paint shows the quantity q unless the call names another.
func (c *call) paint(ctx context.Context, n *numberReader, view picture.View, q star.Quantity) (reply, error) {
	const usualHeight, mostHeight = 400, 1000
	width := n.whole("width", usualHeight*view.Aspect(), 16, mostHeight*view.Aspect())
	switch name := c.parameters.Get("quantity"); name {
	case "":
	case "extinction":
		q = star.Ray
	case "density":
		q = star.Point
	default:
		return reply{}, refuse(http.StatusBadRequest, "quantity", "quantity is %.40q, and must be extinction or density", name)
	}
	if n.err != nil {
		return reply{}, n.err
	}
	var png bytes.Buffer
	err := picture.Picture{View: view, Quantity: q, Scale: c.overview.Scales[q], Width: width}.Write(ctx, &png, c.forMany())
	return reply{contentType: "image/png", body: png.Bytes()}, err
}
