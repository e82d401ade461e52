package cli

import (
	"bufio"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/dustmap-operator/dustmap/internal/base/star"
	"github.com/dustmap-operator/dustmap/internal/cli/options"
	"github.com/dustmap-operator/dustmap/internal/input/catalog"
)

func newInspect() *cobra.Command {
	var flags options.Catalog
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "inspect CATALOG",
		Short: "Show a table's format, its columns and the roles found",
		Long: `Read a table through, and show its format, its columns and which of them a fit would use.
It works on any table, and names whatever would keep a fit from reading it.
CATALOG is a path, a URL, a quoted pattern, or - for standard input.`,
		Example: `  dustmap inspect gaia-result.vot.gz
  dustmap inspect --json 's3://surveys/gaia/part-*.parquet'`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 {
				return usageError(cmd, fmt.Errorf("give one catalog, not %d, with quotes around a pattern", len(args)))
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			spec, err := flags.Spec(args[0])
			if err != nil {
				return usageError(cmd, err)
			}
			found, err := catalog.Inspect(cmd.Context(), spec, "")
			if err != nil {
				return options.AdviseFlags(err)
			}
			found.Problem, found.Notes, found.Warnings = options.AsFlags(found.Problem), options.AllAsFlags(found.Notes), options.AllAsFlags(found.Warnings)
			if asJSON {
				return printInspectionJSON(cmd.OutOrStdout(), found)
			}
			return printInspection(cmd.OutOrStdout(), found)
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	flags.Register(cmd.Flags(), "extinction=AV50")
	flags.RegisterForStars()
	return cmd
}

func printInspectionJSON(w io.Writer, found *catalog.Inspection) error {
	type column struct {
		NonMissing int64    `json:"non_missing"`
		Sum        *float64 `json:"sum"` // null for text
		Unit       string   `json:"unit,omitempty"`
		UCD        string   `json:"ucd,omitempty"`
	}
	columns := map[string]column{}
	for _, total := range found.Totals {
		c := column{NonMissing: total.Numbers + total.Texts, Unit: total.Unit, UCD: total.UCD}
		if total.Texts == 0 {
			c.Sum = &total.Sum
		}
		columns[total.Name] = c
	}
	return printJSON(w, struct {
		Format       string            `json:"format"`
		Files        int               `json:"files"`
		Rows         int64             `json:"rows"`
		Columns      map[string]column `json:"columns"`
		Roles        map[string]string `json:"roles"`
		DistanceUnit string            `json:"distanceUnit,omitempty"`
		Band         string            `json:"band,omitempty"`
		Stars        int64             `json:"stars,omitempty"`
		Skipped      map[string]int64  `json:"skipped,omitempty"`
		Notes        []string          `json:"notes,omitempty"`
		Warnings     []string          `json:"warnings,omitempty"`
		Problem      string            `json:"problem,omitempty"`
	}{
		found.Format, found.Files, found.Rows, columns, found.Columns, found.DistanceUnit,
		found.Band, found.Stars, found.Skipped.ByName(), found.Notes, found.Warnings, found.Problem,
	})
}

func printInspection(w io.Writer, found *catalog.Inspection) error {
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "Format:  %s\nFiles:   %d\nRows:    %d\n", found.Format, found.Files, found.Rows)
	if found.Problem == "" {
		fmt.Fprintf(out, "Stars:   %d\n", found.Stars)
	}
	if found.Skipped.Total() > 0 {
		fmt.Fprintf(out, "Skipped: %s\n", star.DescribeSkips(found.Skipped.ByName()))
	}
	fmt.Fprintln(out)
	roles := map[string][]string{}
	for _, role := range slices.Sorted(maps.Keys(found.Columns)) {
		name := found.Columns[role]
		if at := strings.LastIndexByte(name, '['); at > 0 && !slices.ContainsFunc(found.Totals, func(t catalog.ColumnTotal) bool { return t.Name == name }) {
			name, role = name[:at], role+name[at:] // an element of a vector
		}
		roles[name] = append(roles[name], role)
	}
	columns := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(columns, "COLUMN\tROLE\tUNIT\tVALUES\tMEAN")
	for _, total := range found.Totals {
		mean := "-"
		if total.Texts > 0 {
			mean = "text"
		} else if total.Numbers > 0 {
			mean = fmt.Sprintf("%.6g", total.Sum/float64(total.Numbers))
		}
		fmt.Fprintf(columns, "%s\t%s\t%s\t%d\t%s\n",
			cellText(total.Name), strings.Join(roles[total.Name], ", "), cellText(total.Unit), total.Numbers+total.Texts, mean)
	}
	if err := columns.Flush(); err != nil {
		return err
	}
	fmt.Fprintln(out)
	for _, note := range found.Notes {
		fmt.Fprintln(out, "Note:", note)
	}
	for _, warning := range found.Warnings {
		fmt.Fprintln(out, "Warning:", warning)
	}
	if found.Problem != "" {
		fmt.Fprintln(out, "Not ready to fit:", found.Problem)
	}
	return out.Flush()
}

// cellText quotes text from a file if it could upset a table or a terminal.
func cellText(text string) string {
	if !utf8.ValidString(text) || strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) }) {
		return strconv.Quote(text)
	}
	return text
}
