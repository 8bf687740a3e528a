//go:build !unix

package tracker

import "errors"

func makePipe(string) error { return errors.ErrUnsupported }
