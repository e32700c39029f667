package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/gr-undertone/undertone/internal/version"
)

func init() { commands = append(commands, newManualCommand) }

func newManualCommand() *cobra.Command {
	return &cobra.Command{
		Use: "manual", Short: "Print the manual page, for man", Example: "  blockrunner manual | man -l -",
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			_, err := fmt.Print(manualPage(command.Root()))
			return err
		},
	}
}

const manualEnd = `.SH EXIT STATUS
0 on success, 1 on a failure or an unmet expectation, 2 on a wrong call.
.SH ENVIRONMENT
.TP
.B UNDERTONE_SIMD
avx2 or portable caps the vector kernels.
.TP
.B TMPDIR
Where a flowgraph keeps its sockets and scratch files.
.SH SEE ALSO
.BR gnuradio\-companion (1),
and the folder docs, which the Debian package keeps in /usr/share/doc/gr\-undertone.
`

// manualPage returns the help of every command and block, as roff.
func manualPage(root *cobra.Command) string {
	page := &strings.Builder{}
	fmt.Fprintf(page, ".TH BLOCKRUNNER 1 \"\" \"gr-undertone %s\"\n.ad l\n.nh\n.SH NAME\nblockrunner \\- %s\n", version.Number, roff(root.Short))
	fmt.Fprintf(page, ".SH SYNOPSIS\n.B blockrunner\n.IR COMMAND | BLOCK\n.RI [ FLAG ...]\n.SH EXAMPLES\n.nf\n%s\n.fi\n", roff(root.Example))
	for _, group := range []string{commandGroup, blockGroup} {
		fmt.Fprintf(page, ".SH %s\n", strings.ToUpper(group))
		shared := map[string]bool{}
		if group == blockGroup {
			fmt.Fprintf(page, "%s\nA flag that several blocks share is explained where it first appears.\n", roff(portHelp))
		}
		for _, command := range root.Commands() {
			if command.GroupID == group {
				describeCommand(page, command, shared)
			}
		}
	}
	return page.String() + manualEnd
}

func describeCommand(page *strings.Builder, command *cobra.Command, explained map[string]bool) {
	if !command.IsAvailableCommand() {
		return
	}
	text := strings.TrimSpace(strings.TrimSuffix(command.Long, portHelp))
	if text == "" {
		text = command.Short + "."
	}
	fmt.Fprintf(page, ".SS %s\n%s\n", roff(strings.TrimSuffix(command.UseLine(), " [flags]")), strings.ReplaceAll(roff(text), "\n\n", "\n.PP\n"))
	if command.Example != "" {
		fmt.Fprintf(page, ".PP\n.nf\n%s\n.fi\n", roff(command.Example))
	}
	var repeated []string
	command.NonInheritedFlags().VisitAll(func(flag *pflag.Flag) {
		valueName, usage := pflag.UnquoteUsage(flag)
		if flag.DefValue != "" && flag.DefValue != "false" && !strings.Contains(usage, "(default") {
			usage += " (default " + flag.DefValue + ")"
		}
		switch key := flag.Name + " " + usage; {
		case flag.Hidden || flag.Name == "help":
		case explained[key] && command.GroupID == blockGroup:
			repeated = append(repeated, "--"+flag.Name)
		default:
			explained[key] = true
			fmt.Fprintf(page, ".TP\n\\fB%s\\fP \\fI%s\\fP\n%s\n", roff("--"+flag.Name), roff(valueName), roff(usage))
		}
	})
	if len(repeated) > 0 {
		fmt.Fprintf(page, ".PP\nAs above: %s.\n", roff(strings.Join(repeated, ", ")))
	}
	for _, child := range command.Commands() {
		if command.Name() != "completion" { // its own help says how to load each shell's
			describeCommand(page, child, explained)
		}
	}
}

// roff keeps text from being read as requests, and keeps commands fit to be copied.
func roff(text string) string {
	var safe strings.Builder
	for _, r := range strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, `"`, `\(dq`, "`", `\(ga`, "~", `\(ti`, "^", `\(ha`).Replace(text) {
		if r > '~' {
			fmt.Fprintf(&safe, `\[u%04X]`, r)
		} else {
			safe.WriteRune(r)
		}
	}
	return strings.ReplaceAll("\n"+safe.String(), "\n.", "\n\\&.")[1:]
}
