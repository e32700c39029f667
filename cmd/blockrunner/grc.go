package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/grcfiles"
	"github.com/gr-undertone/undertone/internal/version"
)

func init() { commands = append(commands, newGrcCommand) }

type grcCommand struct{ dir, python string }

func newGrcCommand() *cobra.Command {
	g := &grcCommand{}
	command := &cobra.Command{
		Use: "grc", Short: "Add the blocks to GNU Radio Companion, or remove them",
		Example: "  blockrunner grc install\n  blockrunner grc uninstall",
		Args:    cobra.ArbitraryArgs, RunE: unknownCommand,
	}
	command.PersistentFlags().StringVar(&g.dir, "dir", "", "the `FOLDER` of the blocks (default: where GRC looks for the user's own)")
	command.PersistentFlags().StringVar(&g.python, "python", "", "the Python `PROGRAM` that has GNU Radio (default: the one that GRC runs on)")
	command.AddCommand(&cobra.Command{
		Use: "install", Short: "Install every block, the launcher and the examples, for this user",
		Long: `Install every block, the launcher and the examples, for this user.

The blocks run this binary where it is now, so install again after moving or upgrading it.
With --dir, nothing is written outside that folder.`,
		Example: "  blockrunner grc install", Args: cobra.NoArgs, RunE: g.install,
	}, &cobra.Command{
		Use: "uninstall", Short: "Remove what install wrote",
		Example: "  blockrunner grc uninstall", Args: cobra.NoArgs, RunE: g.uninstall,
	}, &cobra.Command{
		Use: "describe BLOCK [PARAMETER=VALUE ...]", Short: "Check a block's parameters and list its ports, for the launcher",
		Hidden: true, Args: cobra.MinimumNArgs(1), RunE: describeForLauncher,
	})
	return command
}

func (g *grcCommand) install(*cobra.Command, []string) error {
	if runtime.GOOS == "windows" {
		return errors.New("the launcher needs Linux or macOS; on Windows, connect GNU Radio's own ZMQ blocks over tcp://")
	}
	binary, err := os.Executable()
	if err != nil {
		return err
	}
	if examples, found := grcfiles.Packaged(binary); found && g.dir == "" && g.python == "" {
		fmt.Printf("The package has installed the blocks already, for every user.\nExamples: %s\n", examples)
		return nil
	}
	radio, err := grcfiles.Find(g.python)
	if err != nil {
		return err
	}
	dir, siteDir := radio.UserBlocks, radio.UserSite
	if g.dir != "" {
		dir, siteDir = g.dir, ""
	}
	if dir, err = filepath.Abs(dir); err != nil {
		return err
	}
	installed, err := grcfiles.Install(radio, dir, siteDir, binary)
	if err != nil {
		return err
	}
	fmt.Printf("Installed %d blocks for GNU Radio %s in %s\nThey run %s\nExamples: %s\n",
		len(blocks.All()), radio.Version, dir, installed.Binary, filepath.Join(dir, grcfiles.ExamplesDir))
	reportKept(installed.Kept)
	if dir != filepath.Clean(radio.UserBlocks) && !slices.Contains(radio.BlockPaths, dir) {
		fmt.Printf("GRC does not look there yet: set local_blocks_path = %s under [grc] in its config.conf, or GRC_BLOCKS_PATH.\n", dir)
	}
	if siteDir == "" {
		fmt.Println("For `import undertone` in your own scripts, put that folder on PYTHONPATH.")
	}
	fmt.Println("In GRC, press Reload Blocks and look under Undertone.")
	return nil
}

func (g *grcCommand) uninstall(*cobra.Command, []string) error {
	dir := g.dir
	if dir == "" {
		radio, err := grcfiles.Find(g.python)
		if err != nil {
			return fmt.Errorf("%w, or the folder with --dir", err)
		}
		dir = radio.UserBlocks
	}
	kept, err := grcfiles.Uninstall(dir)
	switch {
	case errors.Is(err, grcfiles.ErrNotInstalled):
		fmt.Println("Nothing is installed in", dir)
	case err != nil:
		return err
	default:
		fmt.Println("Removed the blocks from", dir)
		reportKept(kept)
	}
	return nil
}

func reportKept(paths []string) {
	for _, path := range paths {
		fmt.Println("Kept your changes to", path)
	}
}

// describeForLauncher always names its version, since any error may come of a mismatch.
func describeForLauncher(_ *cobra.Command, args []string) error {
	settings := map[string]string{}
	for _, setting := range args[1:] {
		name, value, _ := strings.Cut(setting, "=")
		settings[name] = value
	}
	answer := object{"version": version.Number}
	var instance *blocks.Instance
	spec, err := blocks.Lookup(args[0])
	if err == nil {
		instance, err = spec.Build(settings)
	}
	if err != nil {
		answer["error"] = err.Error()
		return json.NewEncoder(os.Stdout).Encode(answer)
	}
	live := []string{}
	for _, param := range spec.Params {
		if param.Live {
			live = append(live, param.Name)
		}
	}
	answer["live"], answer["inputs"], answer["outputs"] = live, describeBound(instance.Inputs), describeBound(instance.Outputs)
	return json.NewEncoder(os.Stdout).Encode(answer)
}

func describeBound(ports []blocks.BoundPort) []object {
	list := []object{}
	for _, port := range ports {
		list = append(list, object{"name": port.Name, "type": port.Type.Name, "length": port.Length, "optional": port.Optional, "is_stream": port.Type.IsStream()})
	}
	return list
}
