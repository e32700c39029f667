//go:build linux

package systemd

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/internal/testenv"
)

func TestSystemdReadsTextAsText(t *testing.T) {
	analyze := testenv.Program(t, "systemd-analyze")
	const injected = "\nExecStartPre=/bin/false\n"
	service := Service{
		Name: "../a b@" + injected, Description: "50%h \x1b" + injected + `\`, Executable: "/bin/true", Folder: `/a "b" %h/é`, Account: "nobody", Endless: true,
		Arguments: []string{"run", ";", "", `a "b" 'c' \n\`, "%h $HOME ${HOME}", injected, "é\t\x1b\u202e\xff"},
	}
	text, err := service.Unit()
	path := filepath.Join(t.TempDir(), CleanName(service.Name)+".service")
	if err != nil || os.WriteFile(path, text, 0o644) != nil {
		t.Fatal(err)
	}
	command := exec.Command(analyze, "verify", path)
	command.Env = append(os.Environ(), "SYSTEMD_LOG_LEVEL=debug", "SYSTEMD_LOG_TARGET=null") // it then prints the unit as it was understood
	dump, err := command.Output()
	if err != nil || strings.Contains(string(dump), "-> ExecStartPre") {
		t.Fatalf("%v\n%s", err, dump)
	}
	// The dump quotes for a shell. $$ becomes $ only when the service starts.
	for _, want := range []string{
		`Description: 50%h \x1b\nExecStartPre=/bin/false\n` + "\n", `WorkingDirectory: /a "b" %h/é` + "\n", "User: nobody\n", "Restart: on-failure\n",
		`Command Line: /bin/true run ";" "" "a \"b\" 'c' \\n\\" "%h \$\$HOME \$\${HOME}" "\nExecStartPre=/bin/false\n" "é\t\033` + "\u202e" + `\377"` + "\n",
	} {
		if !strings.Contains(string(dump), want) {
			t.Errorf("no %q in:\n%s", want, dump)
		}
	}
}

func TestWhatCannotBeEscapedIsRefused(t *testing.T) {
	for _, service := range []Service{{Executable: "/a\nb"}, {Executable: `/a"b`}, {Folder: "/a\nb"}, {Folder: `/a\`}, {Account: "a\nb"}, {Account: "%u"}} {
		if text, err := service.Unit(); err == nil {
			t.Errorf("got\n%s", text)
		}
	}
}
