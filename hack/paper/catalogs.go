package main

import "fmt"

func init() { register(experiment{"catalogs", 5, realCatalogs}) }

func realCatalogs(l *lab, s *section) {
	const leastChi2, mostChi2 = 0.7, 1.4
	var rows []string
	for _, c := range []struct{ name, file string }{
		{"Open clusters (Hunt & Reffert 2023)", "hunt2023_clusters.csv"},
		{"One field of 1° (StarHorse; Anders et al. 2022)", "starhorse2021_ngc1605.fits"},
		{"Members of 251 clusters (Gaia DR3; Tarricq et al. 2022)", "gaiadr3_cluster_members.csv.gz"},
	}[:either(l, 3, 1)] {
		stars := table(publicCatalog(c.file))
		ours, gaussian := l.fit(stars, l.logNormal()), l.fit(stars, either(l, "model: Gaussian", "grid: {points: [4, 4, 2]}"))
		l.require(ours.Test.RMSE <= gaussian.Test.RMSE && ours.Test.Chi2 > leastChi2 && ours.Test.Chi2 < mostChi2,
			"%s: LogNormal is worse than Gaussian, or its χ² is not from %g to %g", c.file, leastChi2, mostChi2)
		rows = append(rows, fmt.Sprintf("%s | %d | %.3f | %.2f | %.3f | %.2f | %.3f",
			c.name, ours.Stars.Train, ours.Test.RMSE, ours.Test.Chi2, gaussian.Test.RMSE, gaussian.Test.Chi2, ours.Test.BaselineRMSE))
	}
	s.say("## Real catalogs, by both models")
	s.say("Scores are against the test stars' measurements, in mag. LogNormal should be no worse, with a χ² from %g to %g.", leastChi2, mostChi2)
	s.table("Catalog | Stars | LogNormal's RMSE | χ² | Gaussian's RMSE | χ² | Uniform dust's RMSE", rows)
}
