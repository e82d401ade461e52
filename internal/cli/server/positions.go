package server

import (
	"context"
	"math"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/cli/options"
	"github.com/dustmap-operator/dustmap/internal/input/catalog"
	"github.com/dustmap-operator/dustmap/internal/output/query"
)

// heading is what the points of an answer share.
type heading struct {
	Run  string `json:"run"`
	Band string `json:"band,omitempty"`
	Law  string `json:"law,omitempty"`
	L    number `json:"l"`
	B    number `json:"b"`
}

// point is a row of dustmap query.
type point struct {
	Distance           number                  `json:"distance"`
	Extinction         number                  `json:"extinction"`
	ExtinctionStd      number                  `json:"extinctionStd"`
	ExtinctionTotalStd number                  `json:"extinctionTotalStd"`
	Density            number                  `json:"density"`
	DensityStd         number                  `json:"densityStd"`
	Inside             bool                    `json:"inside"`
	Supported          bool                    `json:"supported"`
	Bands              map[string]bandEstimate `json:"bands,omitempty"`
	ExtinctionSamples  []number                `json:"extinctionSamples,omitempty"`
	DensitySamples     []number                `json:"densitySamples,omitempty"`
}

type bandEstimate struct {
	Value number `json:"value"`
	Std   number `json:"std"`
}

func answerExtinction(_ context.Context, c *call) (reply, error) {
	head, points, err := c.points()
	if err != nil {
		return reply{}, err
	}
	return jsonReply(struct {
		heading
		point
	}{head, points[0]})
}

func answerSightline(_ context.Context, c *call) (reply, error) {
	c.parameters.Set("sightline", "true")
	head, points, err := c.points()
	if err != nil {
		return reply{}, err
	}
	return jsonReply(struct {
		heading
		Points []point `json:"points"`
	}{head, points})
}

// points answers for the position or the sight line of the call's parameters. There is at least one.
func (c *call) points() (heading, []point, error) {
	q, err := c.query(c.parameters)
	if err != nil {
		return heading{}, nil, err
	}
	oracle, err := q.Oracle(c.m)
	if err != nil {
		return heading{}, nil, err
	}
	rows, err := q.Points(c.m.Grid().Box)
	if err != nil {
		return heading{}, nil, badInput(err, "")
	}
	at, distanceErrors := rows.Positions()
	points := make([]point, len(at))
	for i, answer := range oracle.Answer(at, distanceErrors) {
		points[i] = newPoint(at[i], answer, oracle.Bands)
	}
	head := heading{Run: c.name(), Band: c.m.Band()}
	head.L, head.B = galactic(at[len(at)-1])
	if len(oracle.Bands) > 0 {
		head.Law = oracle.Law
	}
	return head, points, c.addDraws(points, q, oracle, at)
}

func newPoint(at star.Vec, a query.Answer, bands []query.Band) point {
	p := point{
		Distance: number(at.Norm()), Inside: a.Inside, Supported: a.Supported, Bands: map[string]bandEstimate{},
		Extinction: number(a.Extinction.Mean), ExtinctionStd: number(a.Extinction.Std), ExtinctionTotalStd: number(a.TotalStd),
		Density: number(a.Density.Mean), DensityStd: number(a.Density.Std),
	}
	if p.Distance > catalog.Distant/2 { // it stands in for a distance that was left out
		p.Distance = number(math.NaN())
	}
	for _, band := range bands {
		e := band.Of(a.Extinction)
		p.Bands[band.Symbol] = bandEstimate{number(e.Mean), number(e.Std)}
	}
	return p
}

func (c *call) addDraws(points []point, q *options.Query, oracle *query.Oracle, at []star.Vec) error {
	if q.Samples == 0 {
		return nil
	}
	sampler, err := c.m.Sampler(q.Samples, q.Seed)
	if err != nil {
		return err
	}
	extinctions := sampler.Draw(star.Ray, oracle.RayEnds(at))
	for i := range points {
		points[i].ExtinctionSamples = numbers(extinctions.Data[i*extinctions.Stride:][:q.Samples])
	}
	if q.SampleDensity {
		densities := sampler.Draw(star.Point, at)
		for i := range points {
			points[i].DensitySamples = numbers(densities.Data[i*densities.Stride:][:q.Samples])
		}
	}
	return nil
}

// galactic is the longitude and the latitude of a position, in degrees.
func galactic(at star.Vec) (l, b number) {
	const degrees = 180 / math.Pi
	return number(math.Mod(math.Atan2(at[1], at[0])*degrees+360, 360)), number(math.Atan2(at[2], math.Hypot(at[0], at[1])) * degrees)
}
