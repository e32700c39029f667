package main

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/logline"
	"github.com/gr-undertone/undertone/internal/outfile"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
)

func init() { commands = append(commands, newDesignCommand) }

func newDesignCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "design", Short: "Design a QCSP profile, or its sequences or its matrix",
		Example: `  blockrunner design profile --payload-bytes 20 --rate 1/3 --out sensor.yaml
  blockrunner design sequence --q 64,128,256 --method lfsr,genetic
  blockrunner design overmodulation --n 60
  blockrunner design matrix --q 256 --n 45 --k 15 --out code.txt`,
		Args: cobra.ArbitraryArgs, RunE: unknownCommand,
	}
	for _, tool := range []designTool{profileTool, sequenceTool, overmodulationTool, matrixTool} {
		command.AddCommand(tool.command())
	}
	return command
}

// designTool is one command under design.
type designTool struct {
	name, short, long, example string
	// The parameters in making describe something new. One of those in examining names instead something that exists.
	making, examining, others []blocks.Param
	run                       func(blocks.Values) ([]designRow, error)
}

// designRow is one result, as named values in the order printed.
type designRow []designField

type designField struct {
	name  string
	value any
}

var (
	designSeed    = blocks.Param{Name: "seed", Kind: blocks.Int, Default: "0", Min: 0, Max: 1e9, Summary: "each seed gives another search, and always the same one"}
	designProfile = blocks.Param{Name: "profile", Kind: blocks.Text, Choices: profile.Names(), Summary: "report on this built-in profile or file, instead of designing"}
)

func (t designTool) command() *cobra.Command {
	command := &cobra.Command{Use: t.name, Short: t.short, Long: t.short + ".\n\n" + t.long, Example: t.example, Args: cobra.NoArgs}
	spec := blocks.Spec{Name: t.name, Params: slices.Concat(t.making, t.examining, t.others)}
	settings := addParamFlags(command, spec.Params)
	asJSON := command.Flags().Bool("json", false, "print one object a line")
	command.RunE = func(*cobra.Command, []string) error {
		for _, existing := range t.examining {
			for _, other := range slices.Concat(t.making, t.examining) {
				if other.Name != existing.Name && settings[existing.Name] != "" && settings[other.Name] != "" {
					return wrongCallf("--%s names what to report on, so --%s cannot be given too", existing.Name, other.Name)
				}
			}
		}
		values, err := spec.Parse(settings)
		if err != nil {
			return err
		}
		rows, err := t.run(values)
		switch {
		case err != nil:
			return err
		case values.Text("out") == "-":
			return printDesign(os.Stderr, rows, *asJSON)
		}
		return printDesign(os.Stdout, rows, *asJSON)
	}
	return command
}

// printDesign prints one row with a line for each field. Several make a table, without the sequences.
func printDesign(out io.Writer, rows []designRow, asJSON bool) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for i, row := range rows {
		fields := object{}
		var names, texts []string
		for _, field := range row {
			fields[field.name] = field.value
			if _, isLong := field.value.(designSigns); !isLong || len(rows) == 1 {
				names, texts = append(names, field.name), append(texts, logline.Printable(fmt.Sprint(field.value)))
			}
		}
		switch {
		case asJSON:
			if err := json.NewEncoder(out).Encode(fields); err != nil {
				return err
			}
		case len(rows) == 1:
			for i, name := range names {
				fmt.Fprintf(table, "%s\t%s\n", name, texts[i])
			}
		case i == 0:
			fmt.Fprintln(table, strings.Join(names, "\t"))
			fallthrough
		default:
			fmt.Fprintln(table, strings.Join(texts, "\t"))
		}
	}
	return table.Flush()
}

// designSigns is a sequence as a profile file holds it.
type designSigns string

// degreeCounts says how many rows or columns have each degree.
type degreeCounts map[int]int

func countDegrees(degrees []int) degreeCounts {
	counts := degreeCounts{}
	for _, degree := range degrees {
		counts[degree]++
	}
	return counts
}

func (d degreeCounts) String() string {
	var parts []string
	for _, degree := range slices.Sorted(maps.Keys(d)) {
		parts = append(parts, fmt.Sprintf("%d of degree %d", d[degree], degree))
	}
	return strings.Join(parts, ", ")
}

func toDecimals(value float64, decimals int) float64 {
	return math.Round(value*math.Pow10(decimals))/math.Pow10(decimals) + 0
}

// codeRate reads the parameter rate: a fraction or a decimal.
func codeRate(values blocks.Values) (float64, error) {
	above, below, isFraction := strings.Cut(values.Text("rate"), "/")
	rate, err := strconv.ParseFloat(strings.TrimSpace(above), 64)
	if isFraction && err == nil {
		var denominator float64
		denominator, err = strconv.ParseFloat(strings.TrimSpace(below), 64)
		rate /= denominator
	}
	if err != nil || !(rate >= 0.001 && rate < 1) {
		return 0, blocks.BadParam("rate", "%.40q is not a code rate from 0.001 to under 1, such as 1/3 or 0.5", values.Text("rate"))
	}
	return rate, nil
}

// saveDesign writes the file that the parameter out names, if any.
func saveDesign(values blocks.Values, text []byte) error {
	if !values.Has("out") {
		return nil
	}
	return outfile.Write(values.Text("out"), text)
}
