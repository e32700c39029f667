package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/capture"
	"github.com/gr-undertone/undertone/internal/runner"
	"github.com/gr-undertone/undertone/internal/suggest"
	"github.com/gr-undertone/undertone/internal/transport"
)

const portHelp = `A port is an endpoint (tcp://HOST:PORT, ipc://PATH), a file, or - for a pipe.
Outputs bind and inputs connect; a leading @ forces bind and > connect.
Port options take VALUE, or PORT=VALUE for one port, and may be repeated.`

// portOption is a flag that sets one field of the ports' configuration.
type portOption struct {
	name, value, usage string
	// fits says whether the option means anything for a port.
	fits func(port blocks.Port, isOutput bool) bool
	// sparesOptional keeps a bare value from making an optional port hold up the block.
	sparesOptional bool
	apply          func(config *runner.PortConfig, value string) error
}

var portOptions = []portOption{
	{
		name: "format", value: "FORMAT", usage: "sample format of files: " + capture.FormatHelp + " (default cf32, or what the name or SigMF says)",
		fits: func(port blocks.Port, _ bool) bool { return port.Type == blocks.Complex },
		apply: func(config *runner.PortConfig, value string) error {
			config.Format = value
			_, err := capture.ParseFormat(value)
			return err
		},
	},
	{
		name: "subscribers", value: "N", usage: "subscribers to wait for before sending (default 1, and 0 on optional ports)",
		fits: func(_ blocks.Port, isOutput bool) bool { return isOutput }, sparesOptional: true,
		apply: func(config *runner.PortConfig, value string) (err error) {
			if config.Subscribers, err = strconv.Atoi(value); err != nil || config.Subscribers < 0 {
				return fmt.Errorf("%q is not a count", value)
			}
			return nil
		},
	},
	{
		name: "on-full", value: "block|drop", usage: "what a full queue does (default block, and drop on optional outputs)",
		fits: func(blocks.Port, bool) bool { return true }, sparesOptional: true,
		apply: func(config *runner.PortConfig, value string) error {
			return either(&config.Drop, value, "block", "drop")
		},
	},
	{
		name: "tags", value: "bool", usage: "write the tag header; a stock SUB Source needs Pass Tags on, or --tags=false (default true)",
		fits: func(port blocks.Port, isOutput bool) bool { return isOutput && port.Type.IsStream() },
		apply: func(config *runner.PortConfig, value string) error {
			return either(&config.Untagged, value, "true", "false")
		},
	},
	{
		name: "encoding", value: "msgpack|pmt", usage: "how frames are sent; pmt writes GNU Radio's PDUs (default msgpack)",
		fits: func(port blocks.Port, isOutput bool) bool { return isOutput && !port.Type.IsStream() },
		apply: func(config *runner.PortConfig, value string) error {
			return either(&config.PMT, value, "msgpack", "pmt")
		},
	},
	{
		name: "key", value: "KEY", usage: "the filter key of streams, as in gr-zeromq",
		fits:  func(port blocks.Port, _ bool) bool { return port.Type.IsStream() },
		apply: func(config *runner.PortConfig, value string) error { config.Key = value; return nil },
	},
}

func either(isSecond *bool, value, first, second string) error {
	if *isSecond = strings.EqualFold(value, second); !*isSecond && !strings.EqualFold(value, first) {
		return fmt.Errorf("%q is neither %s nor %s", value, first, second)
	}
	return nil
}

// listFlag collects the values of a repeated flag.
type listFlag struct {
	valueName string
	values    []string
}

func (f *listFlag) String() string        { return "" }
func (f *listFlag) Type() string          { return f.valueName }
func (f *listFlag) Set(text string) error { f.values = append(f.values, text); return nil }

type portFlags struct {
	targets map[string]*string
	options map[string]*listFlag
}

func addPortFlags(command *cobra.Command, spec *blocks.Spec) *portFlags {
	p := &portFlags{targets: map[string]*string{}, options: map[string]*listFlag{}}
	flags, inputs := command.Flags(), spec.DeclaredInputs()
	ports := slices.Concat(inputs, spec.Outputs)
	for i, port := range ports {
		role := "input"
		if i >= len(inputs) {
			role = "output"
		}
		if port.Optional {
			role = "optional " + role
		}
		repeat, _ := spec.Param(port.Repeat)
		for number := 1; number <= max(int(repeat.Max), 1); number++ {
			name := port.CopyName(number)
			p.targets[name] = flags.String(name, "", fmt.Sprintf("%s `PORT` (%s): %s", role, port.Type.Name, strings.ReplaceAll(port.Summary, "`", "")))
			flags.Lookup(name).Hidden = number > 2
		}
	}
	for _, option := range portOptions {
		fitsOne := false
		for i, port := range ports {
			fitsOne = fitsOne || option.fits(port, i >= len(inputs))
		}
		if _, isParam := spec.Param(option.name); fitsOne && !isParam {
			p.options[option.name] = &listFlag{valueName: option.value}
			if flag := flags.VarPF(p.options[option.name], option.name, "", option.usage); option.value == "bool" {
				flag.NoOptDefVal = "true"
			}
		}
	}
	return p
}

// configure turns the flags into the configuration of each connected port.
func (p *portFlags) configure(instance *blocks.Instance, stdinTaken bool) (map[string]runner.PortConfig, error) {
	ports := slices.Concat(instance.Inputs, instance.Outputs)
	var names []string
	for _, port := range ports {
		names = append(names, port.Name)
	}
	for name, target := range p.targets {
		if *target != "" && !slices.Contains(names, name) {
			return nil, wrongCallf("--%s: with these parameters the ports are %s", name, strings.Join(names, ", "))
		}
	}
	configs := map[string]runner.PortConfig{}
	for i, port := range ports {
		isOutput := i >= len(instance.Inputs)
		config := runner.PortConfig{Target: *p.targets[port.Name], Drop: port.Optional && isOutput}
		switch {
		case config.Target == "" && port.Optional:
			continue
		case config.Target == "":
			return nil, wrongCallf("--%s is required: an endpoint, a file or -", port.Name)
		case config.Target == "-" && !isOutput:
			if stdinTaken {
				return nil, wrongCallf("--%s: standard input is already in use", port.Name)
			}
			stdinTaken = true
		case transport.IsEndpoint(config.Target):
			if _, err := transport.ParseEndpoint(config.Target, isOutput); err != nil {
				return nil, wrongCallf("--%s: %w", port.Name, err)
			}
		}
		if !port.Optional {
			config.Subscribers = 1
		}
		for _, option := range portOptions {
			if err := p.apply(option, port.Port, isOutput, names, &config); err != nil {
				return nil, wrongCallf("--%s: %w", option.name, err)
			}
		}
		configs[port.Name] = config
	}
	return configs, nil
}

// apply sets the bare values first, so that one for a named port wins.
func (p *portFlags) apply(option portOption, port blocks.Port, isOutput bool, names []string, config *runner.PortConfig) error {
	flag := p.options[option.name]
	if flag == nil || !option.fits(port, isOutput) {
		return nil
	}
	var bare, named []string
	for _, text := range flag.values {
		switch name, value, isNamed := strings.Cut(text, "="); {
		case isNamed && !slices.Contains(names, name):
			return fmt.Errorf("unknown port %q%s", name, suggest.Hint(name, names))
		case isNamed && name == port.Name:
			named = append(named, value)
		case !isNamed && !(port.Optional && option.sparesOptional):
			bare = append(bare, text)
		}
	}
	for _, value := range append(bare, named...) {
		if err := option.apply(config, value); err != nil {
			return err
		}
	}
	return nil
}
