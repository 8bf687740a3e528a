package store

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// TempPrefix begins the name of a file that is still being written.
const TempPrefix = ".trajbench-tmp-"

// WriteFile replaces a file in one step, or leaves it as it was.
func WriteFile(path string, mode os.FileMode, write func(io.Writer) error) error {
	temp := filepath.Join(filepath.Dir(path), TempPrefix+rand.Text())
	f, err := os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err == nil {
		w := bufio.NewWriterSize(f, 1<<16)
		if err = write(w); err == nil {
			err = w.Flush()
		}
		if err == nil {
			err = f.Sync() // or a crash could leave the name with no content
		}
		if err = errors.Join(err, f.Close()); err == nil {
			err = os.Rename(temp, path)
		}
	}
	if err == nil {
		return nil
	}
	_ = os.Remove(temp)
	if cause, ok := errors.AsType[*os.PathError](err); ok && cause.Path == temp {
		return fmt.Errorf("cannot write %s: %w: check the folder's free space and permissions, and run the same command again", path, cause.Err)
	}
	return err
}

// WriteText is WriteFile for a string.
func WriteText(path, text string) error {
	return WriteFile(path, 0o666, func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}

// SyncDir makes a folder's new names survive a crash, where the system can.
func SyncDir(dir string) {
	if f, err := os.Open(dir); err == nil {
		_, _ = f.Sync(), f.Close()
	}
}
