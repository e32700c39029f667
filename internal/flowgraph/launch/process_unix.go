//go:build unix

package launch

import (
	"fmt"
	"os"
	"os/exec"
	"syscall"
)

// isolate keeps Ctrl-C from a block, which would otherwise stop before its input has drained.
func isolate(command *exec.Cmd) { command.SysProcAttr = &syscall.SysProcAttr{Setsid: true} }

// inherit passes a file to a block and returns its descriptor there.
func inherit(command *exec.Cmd, file *os.File) uintptr {
	command.ExtraFiles = append(command.ExtraFiles, file)
	return uintptr(2 + len(command.ExtraFiles))
}

func inheritAsPath(command *exec.Cmd, file *os.File) (string, error) {
	return fmt.Sprintf("/dev/fd/%d", inherit(command, file)), nil
}
