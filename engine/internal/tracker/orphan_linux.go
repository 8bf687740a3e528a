package tracker

import "syscall"

// dieWithParent ends a tracker even when we are killed outright.
func dieWithParent(attr *syscall.SysProcAttr) { attr.Pdeathsig = syscall.SIGKILL }
