//go:build unix

package tracker

import (
	"os"
	"os/exec"
	"syscall"
)

// ownGroup lets killGroup reach everything that the command starts.
func ownGroup(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(cmd.SysProcAttr)
}

func killGroup(p *os.Process) { _ = syscall.Kill(-p.Pid, syscall.SIGKILL) }
