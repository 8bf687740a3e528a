//go:build unix && !linux

package tracker

import "syscall"

func dieWithParent(*syscall.SysProcAttr) {}
