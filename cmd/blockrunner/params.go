package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gr-undertone/undertone/blocks"
)

// paramFlag keeps a parameter's text: the block's declaration parses it.
type paramFlag struct {
	param    blocks.Param
	settings map[string]string
}

func (f paramFlag) String() string { return f.param.Default }
func (f paramFlag) Type() string   { return string(f.param.Kind) }

func (f paramFlag) Set(text string) error {
	f.settings[f.param.Name] = text
	return nil
}

// addParamFlags gives each parameter a flag, and returns the map that they fill.
func addParamFlags(command *cobra.Command, params []blocks.Param) map[string]string {
	settings := map[string]string{}
	command.Flags().SortFlags = false
	for _, param := range params {
		flag := command.Flags().VarPF(paramFlag{param, settings}, param.Name, "", paramUsage(param))
		if param.Kind == blocks.Bool {
			flag.NoOptDefVal = "true"
		}
		if len(param.Choices) > 0 {
			directive := cobra.ShellCompDirectiveDefault
			if param.Kind == blocks.Choice {
				directive = cobra.ShellCompDirectiveNoFileComp
			}
			command.RegisterFlagCompletionFunc(param.Name, cobra.FixedCompletions(param.Choices, directive))
		}
	}
	return settings
}

func paramUsage(param blocks.Param) string {
	var notes []string
	if param.Unit != "" {
		notes = append(notes, param.Unit)
	}
	if param.Bounded() {
		notes = append(notes, fmt.Sprintf("%g to %g", param.Min, param.Max))
	}
	if len(param.Choices) > 0 {
		notes = append(notes, strings.Join(param.Choices, "|"))
	}
	if param.Required {
		notes = append(notes, "required")
	}
	if param.Live {
		notes = append(notes, "live")
	}
	usage := strings.ReplaceAll(param.Summary, "`", "") // pflag takes a quoted word for the value's name
	if len(notes) == 0 {
		return usage
	}
	return usage + " [" + strings.Join(notes, ", ") + "]"
}
