package main

import "fmt"

func init() { register(experiment{"sizes", 10, sizes}) }

// trainingOn is a simulated catalog that leaves that many stars to train on.
func trainingOn(field string, stars, seed int) []string {
	held := min(testStars, stars/4)
	return []string{simulated(field, stars+held, seed), fmt.Sprintf("test: {stars: %d}", held)}
}

func sizes(l *lab, s *section) {
	seeds, paper := either(l, 5, 1), map[int]float64{100_000: 0.082, 1_000_000: 0.031}
	c := &chart{name: "sizes", title: "The 2-D field", x: "training stars", y: "extinction RMSE", logX: true, logY: true}
	var rows []string
	for _, stars := range either(l, []int{1000, 10_000, 100_000, 1_000_000}, []int{1000, 100_000}) {
		var rmse, logLikelihood, chi2 float64
		for seed := range seeds {
			e, share := l.fit(append(trainingOn("Paper2D", stars, seed+1), l.squareGrid())...).Truth.Extinction, 1/float64(seeds)
			rmse, logLikelihood, chi2 = rmse+share*e.RMSE, logLikelihood+share*e.LogLikelihood, chi2+share*e.Chi2
		}
		c.add("dustmap", float64(stars), rmse)
		theirs := "only plotted"
		if value, ok := paper[stars]; ok {
			c.add("paper", float64(stars), value)
			l.require(rmse < value, "%d stars: an RMSE of %.4f, where the paper has %g", stars, rmse, value)
			theirs = fmt.Sprint(value, verdict(rmse <= value))
		}
		rows = append(rows, fmt.Sprintf("%s | %.3f | %s | %.2f | %.2f", powerOfTen(stars), rmse, theirs, logLikelihood, chi2))
	}
	s.say("## The 2-D field, by number of stars")
	s.say("ρ = 4 + Σ x sin 2x² on [−2, 2]², noise 2, 20×20 inducing points, SquaredExponential. Ours are means over %d seeds;\n"+
		"the paper reports one run, and gives its log-likelihoods only as a plot.", seeds)
	s.table("Stars | Extinction RMSE | The paper's | Log-likelihood | χ²", rows)
	s.show(c)

	direct := append(trainingOn("Paper2D", either(l, 100_000, 2000), 1), l.squareGrid())
	want, got := l.fit(direct...), l.fit(append(direct, either(l, "training: {solver: Stochastic}", "training: {solver: Stochastic, epochs: 2}"))...)
	l.require(got.Truth.Extinction.RMSE < 1.15*want.Truth.Extinction.RMSE && got.ELBO < want.ELBO+0.5,
		"Stochastic is more than 15%% from Direct's RMSE, or above its ELBO")
	s.say("The paper's own algorithm (`solver: Stochastic`; 50 epochs, batches of 1,000, step 0.1, decay 0.95) on the first\n"+
		"seed's %s stars reaches an RMSE of %.3f, where Direct has %.3f, and an ELBO %.1f nats lower.",
		powerOfTen(int(got.Stars.Train)), got.Truth.Extinction.RMSE, want.Truth.Extinction.RMSE, want.ELBO-got.ELBO)
}

// verdict marks a figure of the paper's that ours falls short of.
func verdict(atLeastAsGood bool) string {
	if atLeastAsGood {
		return ""
	}
	return " (**better than ours**)"
}
