//go:build !linux

package tracker

import "os"

// unread cannot tell here how many bytes wait in a pipe.
func unread(*os.File) int { return 0 }
