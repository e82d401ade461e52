package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"text/tabwriter"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/base/star"
)

// printJSON writes results for programs to read. It leaves the & of a URL as it is.
func printJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

// printResult writes a result for people to read.
func printResult(w io.Writer, r *v1alpha1.Result) error {
	out := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(out, "Stars\t%d read: %d to train, %d to test, %d skipped%s\n",
		r.Stars.Read, r.Stars.Train, r.Stars.Test, r.Stars.Skipped, skipReasons(r.Stars.SkippedBy))
	fmt.Fprintf(out, "Box\t%g to %g pc\n", r.Grid.Min, r.Grid.Max)
	printModel(out, r)
	fmt.Fprintf(out, "Scatter\t%.3g mag\n\n", r.Scatter)
	if r.Test != nil {
		fmt.Fprintln(out, "Test stars against\tRMSE\tuniform dust\tχ²\twithin 1σ\twithin 2σ\tin the worst tenth")
		printScores(out, "their measurements", r.Test)
		if r.Truth != nil {
			printScores(out, "true extinction", r.Truth.Extinction)
			printScores(out, "true density", r.Truth.Density)
		}
		fmt.Fprintln(out)
	}
	fmt.Fprintf(out, "The map is in %s\n", r.URL)
	return out.Flush()
}

func printModel(out io.Writer, r *v1alpha1.Result) {
	if r.Model == v1alpha1.ModelLogNormal && r.Grid.Resolution != nil {
		fmt.Fprintf(out, "Model\tLogNormal on sight lines %g° apart, ELBO %.0f ± %.0f\n", *r.Grid.Resolution, r.ELBO, r.ELBOError)
		return
	}
	switch r.Solver {
	case v1alpha1.SolverExact:
		fmt.Fprintf(out, "Solver\tExact, log evidence %.1f\n", r.ELBO)
	case v1alpha1.SolverIterative:
		fmt.Fprintf(out, "Solver\tIterative on %d points, ELBO %.0f ± %.0f\n", r.Grid.Points, r.ELBO, r.ELBOError)
	default:
		fmt.Fprintf(out, "Solver\t%s on %d points, ELBO %.1f\n", r.Solver, r.Grid.Points, r.ELBO)
	}
	fmt.Fprintf(out, "Kernel\t%s, length scale %.3g pc, variance %.3g (mag/pc)², mean %.3g mag/pc\n",
		r.Kernel.Type, r.Kernel.LengthScale, r.Kernel.Variance, r.Kernel.Mean)
}

func printScores(w io.Writer, against string, s *v1alpha1.Scores) {
	if s != nil {
		worst := "-"
		if s.ByTenth != nil {
			worst = fmt.Sprintf("%.1f%%", 100*slices.Min(s.ByTenth.TwoSigma))
		}
		fmt.Fprintf(w, "%s\t%.3g\t%.3g\t%.2f\t%.1f%%\t%.1f%%\t%s\n",
			against, s.RMSE, s.BaselineRMSE, s.Chi2, 100*s.Coverage.OneSigma, 100*s.Coverage.TwoSigma, worst)
	}
}

func skipReasons(counts map[string]int64) string {
	if len(counts) == 0 {
		return ""
	}
	return " (" + star.DescribeSkips(counts) + ")"
}
