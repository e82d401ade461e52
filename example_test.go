package dustmap_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/dustmap-operator/dustmap"
)

func Example() {
	m, err := dustmap.Open(context.Background(), "testdata/map") // or s3://maps/local-bubble
	if err != nil {
		log.Fatal(err)
	}
	a := m.Extinction(dustmap.Galactic(30, 5, 120))[0]
	fmt.Printf("A_%s = %.4f ± %.4f mag\n", m.Band(), a.Mean, a.Std)
	// Output: A_V = 0.0225 ± 0.0003 mag
}

func ExampleMap_Density() {
	m, err := dustmap.Open(context.Background(), "testdata/map")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(m.Bounds())
	for _, density := range m.Density(dustmap.Position{X: 80, Y: 30}, dustmap.Equatorial(56.75, 24.12, 900)) {
		if density.Inside {
			fmt.Printf("%.1e mag/pc\n", density.Mean)
		} else {
			fmt.Println("outside the map")
		}
	}
	// Output:
	// {-100 -60 -30} {150 100 50}
	// 2.7e-04 mag/pc
	// outside the map
}

func ExampleMap_Query() {
	m, err := dustmap.Open(context.Background(), "testdata/map")
	if err != nil {
		log.Fatal(err)
	}
	star := dustmap.Star{Position: dustmap.Galactic(30, 5, 120), DistanceError: 10}
	galaxy := dustmap.Star{Position: dustmap.Galactic(30, 5, math.Inf(1))}
	answers, err := m.Query(dustmap.Options{Bands: []string{"G"}, BeyondEdge: true}, star, galaxy)
	if err != nil {
		log.Fatal(err)
	}
	for _, a := range answers {
		fmt.Printf("A_V = %.4f ± %.4f, A_G = %.4f, supported: %t\n", a.Extinction.Mean, a.TotalStd, a.Bands["G"].Mean, a.Supported)
	}
	// Output:
	// A_V = 0.0225 ± 0.0015, A_G = 0.0178, supported: true
	// A_V = 0.0251 ± 0.0005, A_G = 0.0198, supported: false
}
