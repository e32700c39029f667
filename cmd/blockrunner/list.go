package main

import (
	"encoding/json"
	"fmt"
	"os"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/gr-undertone/undertone/blocks"
)

func init() { commands = append(commands, newListCommand) }

func newListCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "list",
		Short:   "List the blocks",
		Example: "  blockrunner list\n  blockrunner list --json",
		Args:    cobra.NoArgs,
	}
	asJSON := command.Flags().Bool("json", false, "print an array of objects, with ports and parameters")
	command.RunE = func(*cobra.Command, []string) error {
		if *asJSON {
			return json.NewEncoder(os.Stdout).Encode(describeBlocks())
		}
		table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
		for _, spec := range blocks.All() {
			fmt.Fprintf(table, "%s\t%s\t%s\n", spec.Name, spec.Family, spec.Summary)
		}
		return table.Flush()
	}
	return command
}

type object = map[string]any

func describeBlocks() []object {
	list := []object{}
	for _, spec := range blocks.All() {
		list = append(list, object{
			"name": spec.Name, "family": spec.Family, "summary": spec.Summary,
			"inputs": describePorts(spec.DeclaredInputs()), "outputs": describePorts(spec.Outputs), "parameters": describeParams(spec.Params),
		})
	}
	return list
}

func describeParams(declared []blocks.Param) []object {
	params := []object{}
	for _, p := range declared {
		param := object{"name": p.Name, "summary": p.Summary, "kind": p.Kind, "unit": p.Unit, "default": p.Default, "required": p.Required, "live": p.Live}
		if p.Bounded() {
			param["min"], param["max"] = p.Min, p.Max
		}
		if len(p.Choices) > 0 {
			param["choices"] = p.Choices
		}
		params = append(params, param)
	}
	return params
}

func describePorts(ports []blocks.Port) []object {
	list := []object{}
	for _, port := range ports {
		list = append(list, object{"name": port.Name, "summary": port.Summary, "type": port.Type.Name, "optional": port.Optional})
	}
	return list
}
