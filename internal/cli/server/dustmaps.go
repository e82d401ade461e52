package server

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"net/http"
	"net/url"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mathext"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/cli/options"
	"github.com/dustmap-operator/dustmap/internal/cli/server/dustmaps"
	"github.com/dustmap-operator/dustmap/internal/fit"
	"github.com/dustmap-operator/dustmap/internal/output/query"
)

// dustmapsKeywords are Bayestar's, and then those of our options that make sense for one array.
var dustmapsKeywords = []string{"mode", "return_flags", "bands", "law", "band", "beyond", "samples", "seed"}

// defaultSamples is how many draws the mode samples gives.
const defaultSamples = 20

// webQuery is a request of dustmaps' web client, once it is understood.
type webQuery struct {
	*dustmaps.Request
	*options.Query
	oracle    *query.Oracle
	sampler   fit.Sampler
	withFlags bool
	// each is the shape of what a position gets.
	each []int
}

func answerDustmaps(ctx context.Context, c *call) (reply, error) {
	const blockSize = 1024
	w, err := c.webQuery(ctx)
	if err != nil {
		return reply{}, err
	}
	answer := dustmaps.Reply{Run: c.name(), Values: dustmaps.Array{Shape: slices.Concat(w.Shape, w.each)}}
	if w.withFlags {
		answer.Flags, answer.FlagShape = []dustmaps.Flags{}, w.Shape
	}
	for at := range slices.Chunk(w.Positions, blockSize) {
		if err := ctx.Err(); err != nil {
			return reply{}, err
		}
		answer.Values.Values = append(answer.Values.Values, w.extinctions(c.m, at)...)
		if !w.withFlags {
			continue
		}
		for i, supported := range c.m.Supported(at) {
			answer.Flags = append(answer.Flags, dustmaps.Flags{Converged: c.m.Grid().Contains(at[i]), ReliableDistance: supported})
		}
	}
	return jsonReply(answer)
}

func (c *call) webQuery(ctx context.Context) (w webQuery, err error) {
	if w.Request, err = c.webRequest(ctx); err != nil {
		return w, err
	}
	parameters := url.Values{}
	for keyword, value := range w.Keywords {
		parameters.Set(keyword, value)
	}
	if err := checkNames(parameters, dustmapsKeywords); err != nil {
		return w, err
	}
	if err := w.takeMode(parameters, c.limits); err != nil {
		return w, err
	}
	if w.Query, err = c.query(parameters); err != nil {
		return w, err
	}
	switch {
	case c.m.Grid().Dims != 3:
		return w, refuse(http.StatusBadRequest, "coords", "this map has two dimensions; ask /v1/extinction for x and y")
	case w.Distant && !w.BeyondEdge:
		return w, refuse(http.StatusBadRequest, "d", "give distances, or beyond='edge' for the extinction to the map's edge")
	case len(w.Bands) > 1:
		return w, refuse(http.StatusBadRequest, "bands", "give bands one band at a time")
	case w.Percentiles != nil && len(w.Positions)*len(w.Percentiles.Values) > drawsPerRow*c.limits.Rows:
		return w, tooLarge("pct", "positions times percentiles may be at most %d; send fewer at a time", drawsPerRow*c.limits.Rows)
	}
	if err := c.limits.checkRows(len(w.Positions), w.Samples); err != nil {
		return w, err
	}
	if w.oracle, err = w.Oracle(c.m); err != nil || w.Samples == 0 {
		return w, err
	}
	w.sampler, err = c.m.Sampler(w.Samples, w.Seed)
	return w, err
}

func (c *call) webRequest(ctx context.Context) (*dustmaps.Request, error) {
	body, err := c.unpacked(ctx)
	if err != nil {
		return nil, err
	}
	request, err := dustmaps.Parse(body, c.limits.Rows)
	if bad, ok := errors.AsType[*dustmaps.KeywordError](err); ok && errors.Is(err, dustmaps.ErrTooLarge) {
		return nil, tooLarge(bad.Keyword, "there are more than the limit of %d positions; send fewer at a time", c.limits.Rows)
	} else if ok {
		return nil, refuse(http.StatusBadRequest, bad.Keyword, "%v", bad)
	}
	return request, err
}

// takeMode replaces Bayestar's keywords among the parameters by the options that they stand for.
func (w *webQuery) takeMode(parameters url.Values, limits Limits) (err error) {
	if w.withFlags, err = strconv.ParseBool(cmp.Or(parameters.Get("return_flags"), "false")); err != nil {
		return refuse(http.StatusBadRequest, "return_flags", "return_flags must be True or False")
	}
	mode := cmp.Or(parameters.Get("mode"), "best")
	parameters.Del("mode")
	parameters.Del("return_flags")
	if parameters.Has("samples") && mode != "samples" {
		return refuse(http.StatusBadRequest, "samples", "samples needs mode='samples'")
	}
	if (w.Percentiles != nil) != (mode == "percentile") {
		return refuse(http.StatusBadRequest, "pct", "give pct and mode='percentile' together")
	}
	switch mode {
	case "best", "mean", "median":
	case "percentile":
		if w.each = w.Percentiles.Shape; slices.ContainsFunc(w.Percentiles.Values, func(p float64) bool { return !(p > 0 && p < 100) }) {
			return refuse(http.StatusBadRequest, "pct", "pct must be above 0 and below 100")
		}
	case "samples":
		parameters.Set("samples", cmp.Or(parameters.Get("samples"), strconv.Itoa(min(defaultSamples, limits.Draws))))
		count, err := strconv.Atoi(parameters.Get("samples"))
		if w.each = []int{count}; err != nil || count < 1 {
			return refuse(http.StatusBadRequest, "samples", "samples must be a whole number, 1 or more")
		}
	case "random_sample", "random_sample_per_pix": // callers repeat these to get other draws
		parameters.Set("samples", "1")
		parameters.Set("seed", cmp.Or(parameters.Get("seed"), strconv.FormatUint(rand.Uint64(), 10)))
	default:
		return refuse(http.StatusBadRequest, "mode",
			"there is no mode %.40q; there are best, mean, median, percentile, samples, random_sample and random_sample_per_pix", mode)
	}
	return nil
}

// extinctions returns what each position gets, one after the other.
func (w *webQuery) extinctions(m fit.Map, at []star.Vec) (values []float64) {
	switch ends := w.oracle.RayEnds(at); {
	case w.sampler != nil:
		draws := w.sampler.Draw(star.Ray, ends)
		for i := range at {
			values = append(values, draws.Data[i*draws.Stride:][:draws.Cols]...)
		}
	case w.Percentiles != nil:
		for _, e := range m.Predict(star.Ray, ends) {
			for _, percent := range w.Percentiles.Values {
				// An error bar may reach below zero, where no dust is.
				values = append(values, max(e.Mean+e.Std*mathext.NormalQuantile(percent/100), min(e.Mean, 0)))
			}
		}
	default:
		values = m.Means(star.Ray, ends)
	}
	for _, band := range w.oracle.Bands {
		for i, value := range values {
			values[i] = band.Of(fit.Estimate{Mean: value}).Mean
		}
	}
	return values
}
