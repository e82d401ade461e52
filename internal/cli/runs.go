package cli

import (
	"errors"
	"fmt"
	"io"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/dustmap-operator/dustmap/api/v1alpha1"
	"github.com/dustmap-operator/dustmap/internal/storage/store"
)

func newRuns() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "runs URL",
		Short: "List the runs in a folder or storage location",
		Long: `List the runs in a folder or storage location, the latest first, with their scores on the
held-out stars. A star marks the published run: the map that other commands read from URL.`,
		Example: `  dustmap runs maps/local-bubble
  dustmap runs 's3://maps/local-bubble?region=eu-west-1'
  dustmap runs maps/local-bubble --json | jq -r '.[] | select(.published).url'`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 {
				return usageError(cmd, errors.New("give one folder or storage URL"))
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			location, err := store.Open(cmd.Context(), args[0])
			if err != nil {
				return err
			}
			entries, err := location.Runs(cmd.Context())
			if err := errors.Join(err, location.Close()); err != nil {
				return err
			}
			runs := make([]listedRun, len(entries))
			for i, e := range entries {
				runs[i] = listRun(e)
				if e.Problem != nil {
					cmd.PrintErrln("warning:", e.Problem)
				}
			}
			if asJSON {
				return printJSON(cmd.OutOrStdout(), runs)
			}
			return printRuns(cmd.OutOrStdout(), runs)
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print a JSON array with each run's whole result")
	return cmd
}

// listedRun is one element of what dustmap runs --json prints.
type listedRun struct {
	Run       string    `json:"run"`
	URL       string    `json:"url"`
	State     string    `json:"state"`
	Published bool      `json:"published"`
	Started   time.Time `json:"started,omitzero"`
	Finished  time.Time `json:"finished,omitzero"`
	*v1alpha1.Result
}

func listRun(e store.Entry) listedRun {
	run := listedRun{Run: e.Name, URL: e.URL, Published: e.Published, Started: e.Started}
	if e.Record != nil {
		run.Result, run.Started, run.Finished = &e.Record.Result, e.Record.Started, e.Record.Finished
	}
	switch {
	case e.Problem != nil:
		run.State = "unreadable"
	case e.Record == nil:
		run.State = "unfinished"
	case e.Published:
		run.State = "published"
	case e.Record.Rejected:
		run.State = "rejected"
	default:
		run.State = "finished"
	}
	return run
}

func printRuns(w io.Writer, runs []listedRun) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "  RUN\tSTATE\tSTARTED (UTC)\tSOLVER\tSTARS\tELBO\tRMSE\tBASELINE\tCHI2")
	for _, run := range runs {
		mark, name := " ", cellText(run.Run)
		if run.Published {
			mark = "*"
		}
		fit, scores := "-\t-\t-", "-\t-\t-"
		if run.Result != nil {
			fit = fmt.Sprintf("%s\t%d\t%.1f", run.Solver, run.Stars.Train, run.ELBO)
			if test := run.Test; test != nil {
				scores = fmt.Sprintf("%.4g\t%.4g\t%.2f", test.RMSE, test.BaselineRMSE, test.Chi2)
			}
		}
		fmt.Fprintf(table, "%s %s\t%s\t%s\t%s\t%s\n", mark, name, run.State, run.Started.UTC().Format(time.DateTime), fit, scores)
	}
	return table.Flush()
}
