package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/sim"
	_ "github.com/gr-undertone/undertone/internal/sim/all"
)

func init() { commands = append(commands, newSimCommand) }

// simCall is the command line of sim.
type simCall struct {
	sets                       []string
	frames, errors, seed       string
	list, merge, asJSON, asCSV bool
	plot, x                    string
	y                          []string
	save, resume, shard        string
	workers                    int
}

func newSimCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "sim NAME",
		Short: "Run an experiment: theory and simulation, as a table or a plot",
		Long: `Run an experiment: theory and simulation, as a table or a plot.

A value may be a list (a,b,c) or a range (FIRST:STEP:LAST); every combination is run.
'sim NAME --help' gives an experiment's parameters and columns.`,
		Example: `  blockrunner sim --list
  blockrunner sim qcsp-detection-theory --set n=60,120
  blockrunner sim qcsp-link --set snr-db=-13:0.5:-11 --plot link.png
  parallel blockrunner sim qcsp-link --shard {}/4 --save part{}.sim ::: 1 2 3 4
  blockrunner sim --merge part*.sim`,
		ValidArgsFunction: completeExperiment,
	}
	var call simCall
	flags := command.Flags()
	flags.SortFlags = false
	flags.BoolVar(&call.list, "list", false, "name the experiments")
	flags.StringArrayVar(&call.sets, "set", nil, "set or sweep a parameter: `KEY=VALUE`")
	flags.StringVar(&call.frames, "frames", "", "stop a point after `N` frames")
	flags.StringVar(&call.errors, "errors", "", "stop a point after `N` failed frames; 0 for never")
	flags.StringVar(&call.seed, "seed", "", "the seed `N` (default 1)")
	flags.BoolVar(&call.asJSON, "json", false, "print an object a line")
	flags.BoolVar(&call.asCSV, "csv", false, "print comma-separated values")
	flags.StringVar(&call.plot, "plot", "", "also draw the result in a .png, .svg or .pdf `FILE`")
	flags.StringVar(&call.x, "x", "", "the `FIELD` along the plot")
	flags.StringSliceVar(&call.y, "y", nil, "the `FIELDS` to plot")
	flags.StringVar(&call.save, "save", "", "keep the run in `FILE` as it goes, and continue it if it is there")
	flags.StringVar(&call.resume, "resume", "", "continue the run in `FILE`, or show it again")
	flags.StringVar(&call.shard, "shard", "", "run part `I/N`, from 1, into --save or standard output")
	flags.BoolVar(&call.merge, "merge", false, "join the shards whose files are the arguments")
	flags.IntVar(&call.workers, "workers", 0, "use `N` cores (default all)")
	usual := command.HelpFunc()
	command.SetHelpFunc(func(command *cobra.Command, args []string) {
		if flags.NArg() == 0 {
			usual(command, args)
		} else if experiment, err := sim.Find(flags.Arg(0)); err != nil {
			fmt.Fprintf(os.Stderr, "%s: %v\n", command.CommandPath(), err)
			os.Exit(exitWrongCall) // cobra's help cannot fail
		} else {
			describeExperiment(os.Stdout, experiment)
			fmt.Printf("\nFlags:\n%s", flags.FlagUsages())
		}
	})
	command.RunE = func(_ *cobra.Command, args []string) error {
		if call.list {
			return listExperiments(os.Stdout, call.asJSON)
		}
		run, err := call.open(args)
		if err != nil {
			return err
		}
		return call.execute(run)
	}
	return command
}

func completeExperiment(_ *cobra.Command, args []string, _ string) (names []string, _ cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveDefault
	}
	for _, experiment := range sim.All() {
		names = append(names, experiment.Name+"\t"+experiment.Summary)
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}

// open returns the run that the call means: new, saved or merged.
func (c *simCall) open(args []string) (*sim.Run, error) {
	settings, options, err := c.parse()
	if err != nil {
		return nil, err
	}
	if c.merge || c.resume != "" {
		if len(settings) > 0 || c.seed != "" || c.shard != "" {
			return nil, wrongCallf("a saved run has its settings, seed and shard; only --frames and --errors can change")
		}
		run, err := c.openSaved(args)
		if err != nil {
			return nil, err
		}
		return run, run.SetLimits(options.Frames, options.Errors)
	}
	if len(args) != 1 {
		return nil, wrongCallf("name one experiment; --list shows them")
	}
	experiment, err := sim.Find(args[0])
	if err != nil {
		return nil, wrongCall{err}
	}
	sweep, err := sim.NewSweep(experiment, settings)
	if err != nil {
		return nil, wrongCall{err}
	}
	run, err := sim.NewRun(sweep, options)
	if err != nil {
		return nil, err
	}
	earlier, err := c.loadSave()
	if earlier != nil {
		if err = run.Continue(earlier); err != nil {
			err = fmt.Errorf("%s holds another run, and is left as it is: %w", c.save, err)
		}
	}
	return run, err
}

// loadSave returns the run that is in --save already, if any.
func (c *simCall) loadSave() (*sim.Run, error) {
	if info, err := os.Stat(c.save); errors.Is(err, fs.ErrNotExist) || (err == nil && info.Size() == 0) {
		return nil, nil
	}
	return sim.Load(c.save)
}

func (c *simCall) openSaved(args []string) (*sim.Run, error) {
	if c.merge == (c.resume != "") || c.merge != (len(args) > 0) {
		return nil, wrongCallf("give either --resume FILE, or --merge and the shards' files")
	}
	if info, err := os.Stat(c.save); err == nil && info.Size() > 0 && c.save != c.resume {
		return nil, wrongCallf("%s exists, and is left as it is", c.save)
	}
	if c.merge {
		return sim.Merge(args)
	}
	if c.save == "" {
		c.save = c.resume
	}
	return sim.Load(c.resume)
}

// parse reads the settings and the limits, which --set may give as well.
func (c *simCall) parse() (settings map[string]string, options sim.Options, err error) {
	settings = map[string]string{}
	own := map[string]*string{"frames": &c.frames, "errors": &c.errors, "seed": &c.seed}
	var keys []string
	for _, set := range c.sets {
		key, value, ok := strings.Cut(set, "=")
		key = strings.ReplaceAll(strings.TrimSpace(key), "_", "-")
		switch {
		case !ok:
			return nil, options, wrongCallf("--set takes KEY=VALUE, not %q", set)
		case slices.Contains(keys, key) || (own[key] != nil && *own[key] != ""):
			return nil, options, wrongCallf("%s is set twice; a sweep is %s=A,B", key, key)
		case own[key] != nil:
			*own[key] = value
		default:
			settings[key] = value
		}
		keys = append(keys, key)
	}
	var seed *int64
	var failures [4]error
	options.Frames, failures[0] = optionalCount("frames", c.frames)
	options.Errors, failures[1] = optionalCount("errors", c.errors)
	seed, failures[2] = optionalCount("seed", c.seed)
	if options.Seed = 1; seed != nil {
		options.Seed = uint64(*seed)
	}
	options.Shard, failures[3] = parseShard(c.shard)
	return settings, options, errors.Join(failures[:]...)
}

func optionalCount(name, text string) (*int64, error) {
	if text == "" {
		return nil, nil
	}
	value, err := blocks.Param{Name: name, Kind: blocks.Int}.Parse(text)
	if err != nil {
		return nil, err
	}
	return new(int64(value.(int))), nil
}

func parseShard(text string) (sim.Shard, error) {
	if text == "" {
		return sim.Shard{}, nil
	}
	first, second, _ := strings.Cut(text, "/")
	index, _ := strconv.Atoi(first)
	count, _ := strconv.Atoi(second)
	if index < 1 || index > count || count > sim.MaxShards {
		return sim.Shard{}, wrongCallf("--shard takes I/N with I from 1 to N, and N up to %d, not %q", sim.MaxShards, text)
	}
	return sim.Shard{Index: index, Count: count}, nil
}
