package folder

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"trajbench/engine/internal/input"
	"trajbench/engine/internal/store"
)

// hasRecords reports whether a folder has a store of ours with some file in it.
func hasRecords(dir string) bool {
	entries, _ := os.ReadDir(filepath.Join(dir, store.Folder))
	return slices.ContainsFunc(entries, func(e os.DirEntry) bool { return filepath.Ext(e.Name()) == store.Extension })
}

// checkUnclaimed is for a folder that has no manifest of ours. It returns an
// error if the user has a file or a folder where one of the folder's own would go.
func checkUnclaimed(dir string, after int) error {
	if hasRecords(dir) {
		return nil // Only the manifest is lost.
	}
	isClaim := func(name string) bool {
		n, err := strconv.Atoi(name)
		return err == nil && Exists(claimDir(dir, n))
	}
	for _, name := range []string{ResolvedFile, store.Folder, claimsFolder} {
		path := filepath.Join(dir, name)
		_, absent := os.Lstat(path)
		entries, notFolder := os.ReadDir(path)
		isUsers := func(e os.DirEntry) bool { return !strings.HasPrefix(e.Name(), store.TempPrefix) && !isClaim(e.Name()) }
		switch {
		case absent != nil, notFolder == nil && name != ResolvedFile && !slices.ContainsFunc(entries, isUsers):
		case latestClaim(dir) > after:
			return errOvertaken
		case isClaim(strconv.Itoa(after)): // The folder is ours, and its manifests are damaged.
		default:
			return input.Errorf("%s is not trajbench's, and results would be written there: choose another folder with -out, or move it", path)
		}
	}
	return nil
}
