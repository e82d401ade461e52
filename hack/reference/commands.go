package main

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func commandsPage(root *cobra.Command) string {
	commands := slices.DeleteFunc(slices.Clone(root.Commands()), func(c *cobra.Command) bool { return !c.IsAvailableCommand() })
	var page strings.Builder
	fmt.Fprintf(&page, "# Commands\n\n%s\n%s", root.Long, tableHead("Command", "Does"))
	for _, c := range commands {
		page.WriteString(row(fmt.Sprintf("[`%s`](#%s-%[1]s)", c.Name(), root.Name()), prose(c.Short)))
	}
	page.WriteString("\nThe operator's flags are on [its page](operator.md#flags).\n")
	described := map[string]string{}
	for _, c := range commands {
		writeCommand(&page, c, described)
	}
	return page.String()
}

func writeCommand(page *strings.Builder, c *cobra.Command, described map[string]string) {
	// Help is laid out for a terminal, so it stays in a block.
	fmt.Fprintf(page, "\n## %s\n\n```text\n%s\n\n%s\n```\n", c.CommandPath(), c.UseLine(), strings.TrimSpace(cmp.Or(c.Long, c.Short)))
	writeFlags(page, c, described)
	if c.HasExample() {
		fmt.Fprintf(page, "\n```sh%s\n```\n", strings.ReplaceAll("\n"+c.Example, "\n  ", "\n"))
	}
}

// writeFlags describes a flag only once. Described leads from a flag's row to the command that has it.
func writeFlags(page *strings.Builder, c *cobra.Command, described map[string]string) {
	var rows string
	repeated := map[string][]string{}
	c.LocalFlags().VisitAll(func(f *pflag.Flag) {
		switch row := flagRow(f); {
		case f.Hidden:
		case described[row] != "":
			repeated[described[row]] = append(repeated[described[row]], code("--"+f.Name))
		default:
			rows, described[row] = rows+row, c.Name()
		}
	})
	if rows != "" {
		page.WriteString(tableHead("Flag", "Default", "Does") + rows)
	}
	for _, other := range slices.Sorted(maps.Keys(repeated)) {
		fmt.Fprintf(page, "\nAs for [`%s`](#%s-%[1]s): %[3]s.\n", other, c.Root().Name(), strings.Join(repeated[other], ", "))
	}
}

func flagRow(f *pflag.Flag) string {
	value, usage := pflag.UnquoteUsage(f)
	name := strings.TrimSpace("--" + f.Name + " " + value)
	if f.Shorthand != "" {
		name = "-" + f.Shorthand + ", " + name
	}
	var byDefault string
	if !slices.Contains([]string{"", "0", "false", "[]"}, f.DefValue) {
		byDefault = code(f.DefValue)
	}
	return row(code(name), byDefault, prose(usage))
}
