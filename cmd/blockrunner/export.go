package main

import (
	"cmp"
	"fmt"
	"os"
	"os/user"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gr-undertone/undertone/internal/flowgraph"
	"github.com/gr-undertone/undertone/internal/logline"
	"github.com/gr-undertone/undertone/internal/outfile"
	"github.com/gr-undertone/undertone/internal/systemd"
)

func init() { commands = append(commands, newExportCommand) }

type systemdExport struct {
	dir, name, host, account, executable string
	forUser                              bool
	settings                             *[]string
}

func newExportCommand() *cobra.Command {
	e := &systemdExport{}
	units := &cobra.Command{
		Use: "systemd FLOWGRAPH", Short: "Write a service for a flowgraph, or one for each of its hosts",
		Long: `Write a service for a flowgraph, or one for each of its hosts, and print their paths.

A service runs the graph's file where it is now, from this working folder, and
restarts it on failure. --set, --metrics and --log-format are passed on to it.`,
		Example: `  blockrunner export systemd receiver --set sps=4 --metrics 9100
  blockrunner export systemd station.yaml --user --dir ~/.config/systemd/user`,
		Args: cobra.ExactArgs(1), ValidArgsFunction: completeFlowgraphs, RunE: e.run,
	}
	flags := units.Flags()
	flags.StringVar(&e.dir, "dir", ".", "the `FOLDER` to write to")
	flags.StringVar(&e.name, "name", "", "the service's `NAME`, to which a host's is added (default undertone- and the graph's)")
	flags.StringVar(&e.host, "host", "", "write only the service of the host `NAME`, and check its files here")
	flags.StringVar(&e.account, "account", "", "the `USER` that a system service runs as (default you)")
	flags.BoolVar(&e.forUser, "user", false, "write for your own service manager, systemctl --user")
	flags.StringVar(&e.executable, "executable", "", "the `PATH` of blockrunner where the service runs (default this one)")
	e.settings = addSetFlag(units)
	addMonitoringFlags(units)
	command := &cobra.Command{
		Use: "export", Short: "Write the files that run a flowgraph as a service",
		Example: "  blockrunner export systemd receiver", Args: cobra.ArbitraryArgs, RunE: unknownCommand,
	}
	command.AddCommand(units)
	return command
}

func (e *systemdExport) run(command *cobra.Command, args []string) error {
	source, err := flowgraph.Find(args[0])
	if err != nil {
		return err
	}
	service, err := e.describe(command, source)
	if err != nil {
		return err
	}
	hosts, _, err := e.inspect(source, e.host)
	if err != nil {
		return err
	}
	if e.host != "" || len(hosts) == 0 {
		hosts = []string{e.host}
	}
	var paths []string
	units := map[string][]byte{}
	for _, host := range hosts {
		share := service
		if _, share.Endless, err = e.inspect(source, host); err != nil {
			return err
		}
		if host != "" {
			share.Name, share.Description = share.Name+"-"+host, "Host "+host+" of "+share.Description
			share.Arguments = append([]string{"run", "--host=" + host}, share.Arguments[1:]...)
		}
		path := filepath.Join(e.dir, systemd.CleanName(share.Name)+".service")
		if units[path] != nil || systemd.CleanName(share.Name) == "" {
			return wrongCallf("%q cannot name a service of its own; give a short --name of letters and digits", share.Name)
		}
		if units[path], err = share.Unit(); err != nil {
			return err
		}
		paths = append(paths, path)
	}
	if err := os.MkdirAll(e.dir, 0o777); err != nil {
		return err
	}
	for _, path := range paths {
		if err := outfile.Write(path, units[path]); err != nil {
			return err
		}
	}
	_, err = fmt.Println(logline.PrintableLines(strings.Join(paths, "\n")))
	return err
}

// inspect checks a host's share, or the whole graph.
func (e *systemdExport) inspect(source flowgraph.Source, host string) (hosts []string, followsEndpoint bool, err error) {
	graph, err := flowgraph.Load(source, flowgraph.Options{Settings: *e.settings, Host: host, Elsewhere: e.host == ""})
	if err != nil {
		return nil, false, blameSetting(err)
	}
	defer graph.Close()
	followsEndpoint, err = graph.FollowsEndpoint()
	return graph.Hosts(), followsEndpoint, err
}

// describe returns what the services of all hosts have in common.
func (e *systemdExport) describe(command *cobra.Command, source flowgraph.Source) (service systemd.Service, err error) {
	title := strings.TrimSuffix(filepath.Base(source.Name), filepath.Ext(source.Name))
	service.Name = cmp.Or(strings.TrimSuffix(e.name, ".service"), "undertone-"+title)
	service.Description = strings.TrimSuffix("gr-undertone flowgraph "+title+": "+source.Summary(), ": ")
	service.Arguments = []string{"run"}
	for _, setting := range *e.settings {
		service.Arguments = append(service.Arguments, "--set="+setting)
	}
	for _, name := range []string{metricsFlag, logFormatFlag} {
		if flag := command.Flag(name); flag.Changed {
			service.Arguments = append(service.Arguments, "--"+name+"="+flag.Value.String())
		}
	}
	service.Arguments = append(service.Arguments, source.Absolute())
	if service.Folder, err = os.Getwd(); err != nil {
		return service, err
	}
	if service.Executable, err = e.findExecutable(); err != nil {
		return service, err
	}
	service.Account, err = e.findAccount()
	return service, err
}

func (e *systemdExport) findExecutable() (string, error) {
	if e.executable != "" {
		return filepath.Abs(e.executable)
	}
	path, err := os.Executable()
	if strings.Contains(path, "go-build") {
		err = wrongCallf("`go run` deletes this binary; install blockrunner, or name one with --executable")
	}
	return path, err
}

func (e *systemdExport) findAccount() (string, error) {
	switch {
	case e.forUser && e.account != "":
		return "", wrongCallf("--account is for a system service, and --user asks for one of your own")
	case e.forUser || e.account != "":
		return e.account, nil
	case os.Getuid() == 0 && os.Getenv("SUDO_USER") != "":
		return os.Getenv("SUDO_USER"), nil
	}
	current, err := user.Current()
	if err != nil {
		return "", fmt.Errorf("%w; name an --account", err)
	}
	return current.Username, nil
}
