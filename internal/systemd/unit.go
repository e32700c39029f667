// Package systemd writes service units in which any text stays text.
package systemd

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/gr-undertone/undertone/internal/logline"
)

// Service is a command that is started again when it fails.
type Service struct {
	// Name is the unit's, without .service. See [CleanName].
	Name, Description string
	// Executable and Folder, the working one, are absolute.
	Executable, Folder string
	Arguments          []string
	// Account runs a system service. Empty makes it a service of the user's own manager.
	Account string
	// Endless restarts it after a clean exit too.
	Endless bool
}

// maxName leaves room for sockets in the runtime folder, which has the unit's name.
const maxName = 64

var (
	notInName   = regexp.MustCompile(`[^A-Za-z0-9_-]+`)
	accountName = regexp.MustCompile(`^\w[\w.@-]*$`)
)

// CleanName makes any text a part of a unit's name.
func CleanName(text string) string {
	name := notInName.ReplaceAllString(text, "-")
	return strings.Trim(name[:min(len(name), maxName)], "-")
}

const unitTemplate = `# Written by blockrunner export systemd.
[Unit]
Description=%s
%sStartLimitIntervalSec=0

[Service]
Type=exec
ExecStart=%s
WorkingDirectory=%s
%sRestart=on-failure
RestartSec=2
# Only the first process gets SIGTERM, and it drains the blocks in order.
KillMode=mixed
# Sockets and scratch files go where systemd removes them, even after a crash.
RuntimeDirectory=%[6]s
Environment=TMPDIR=%%t/%[6]s
NoNewPrivileges=yes

[Install]
WantedBy=%s
`

// Unit returns the text of the service's file.
func (s Service) Unit() ([]byte, error) {
	// systemd has no way to escape these.
	if s.Executable != logline.Printable(s.Executable) || strings.ContainsAny(s.Executable, "\t\"'\\$") {
		return nil, fmt.Errorf("systemd cannot start a program whose path is %q; install it elsewhere", s.Executable)
	}
	if s.Folder != logline.Printable(s.Folder) || s.Folder != strings.TrimRight(s.Folder, " \t\\") {
		return nil, fmt.Errorf("systemd cannot work in a folder whose path is %q; export from another", s.Folder)
	}
	command := quote(s.Executable)
	for _, argument := range s.Arguments {
		command += " " + quote(argument)
	}
	network, settings, wantedBy := "", "", "default.target"
	if s.Account != "" {
		if !accountName.MatchString(s.Account) {
			return nil, fmt.Errorf("%q cannot name an account", s.Account)
		}
		network, settings, wantedBy = "Wants=network-online.target\nAfter=network-online.target\n", "User="+s.Account+"\n", "multi-user.target"
	}
	if s.Endless {
		settings += "# A sender that ends its stream may start another.\nRestartForceExitStatus=0\n"
	}
	// A backslash at the end would join the next line to this one.
	description := strings.TrimRight(logline.Printable(fmt.Sprintf("%.200s", s.Description)), " \t\\")
	return fmt.Appendf(nil, unitTemplate, noSpecifiers(description), network, command, noSpecifiers(s.Folder), settings, CleanName(s.Name), wantedBy), nil
}

func noSpecifiers(text string) string { return strings.ReplaceAll(text, "%", "%%") }

var plainWord = regexp.MustCompile(`^[\w./:=,+-]+$`)

// quote makes one word of a command line, with no specifier and no variable.
func quote(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	escaped := strings.NewReplacer(`\`, `\\`, `"`, `\"`, "$", "$$", "%", "%%", "\t", `\t`).Replace(word)
	return `"` + logline.Printable(escaped) + `"`
}
