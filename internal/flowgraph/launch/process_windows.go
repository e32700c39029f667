package launch

import (
	"errors"
	"os"
	"os/exec"
	"syscall"
)

// isolate keeps Ctrl-C from a block, which would otherwise stop before its input has drained.
func isolate(command *exec.Cmd) {
	command.SysProcAttr = &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
}

// inherit passes a file to a block and returns its handle there.
func inherit(command *exec.Cmd, file *os.File) uintptr {
	handle := syscall.Handle(file.Fd())
	syscall.SetHandleInformation(handle, syscall.HANDLE_FLAG_INHERIT, syscall.HANDLE_FLAG_INHERIT)
	command.SysProcAttr.AdditionalInheritedHandles = append(command.SysProcAttr.AdditionalInheritedHandles, handle)
	return uintptr(handle)
}

func inheritAsPath(*exec.Cmd, *os.File) (string, error) {
	return "", errors.New("a flowgraph cannot read standard input on Windows")
}
