package slurm

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"trajbench/engine/internal/input"
)

// known are the options that we refuse or rewrite, with the fewest letters
// that sbatch takes for each, and their short forms.
var known = []struct {
	name, least string
	short       byte
	refused     bool
}{
	{"array", "ar", 'a', true}, {"wrap", "wr", 0, true}, {"wait", "wait", 'W', true}, {"test-only", "te", 0, true}, {"quiet", "qui", 'Q', true},
	{"help", "he", 'h', true}, {"usage", "usa", 0, true}, {"version", "vers", 'V', true},
	{"output", "ou", 'o', false}, {"error", "er", 'e', false}, {"input", "inp", 'i', false}, {"chdir", "chd", 'D', false},
}

// identify returns which known option an argument is, or -1, and any value that is joined to it.
func identify(arg string) (index int, value string) {
	long, isLong := strings.CutPrefix(arg, "--")
	name, value, _ := strings.Cut(long, "=")
	bundle := strings.TrimLeft(strings.TrimPrefix(arg, "-"), "HOsv") // short switches may be run together
	for i, k := range known {
		switch {
		case isLong && strings.HasPrefix(name, k.least) && strings.HasPrefix(k.name, name):
			return i, value
		case !isLong && strings.HasPrefix(arg, "-") && bundle != "" && bundle[0] == k.short:
			return i, bundle[1:]
		}
	}
	return -1, ""
}

// CheckOptions refuses sbatch options that we cannot pass on.
func CheckOptions(options []string) error {
	for i, o := range options {
		if at, _ := identify(o); at >= 0 && known[at].refused {
			return input.Errorf("the sbatch option %s cannot be passed on: before the --, use -shards, -throttle, -wait, -dry-run or -quiet instead", o)
		}
		if !strings.HasPrefix(o, "-") && (i == 0 || !strings.HasPrefix(options[i-1], "-") || strings.Contains(options[i-1], "=")) {
			return input.Errorf("%q is not an sbatch option: write each as in -- --time=30 --partition=short", o)
		}
	}
	return nil
}

// anchorLogs makes the paths of logs absolute, since jobs do not start in this
// folder. It also returns their folders, which Slurm does not make.
func anchorLogs(options []string) (anchored, folders []string) {
	anchored = slices.Clone(options)
	for _, name := range []string{"output", "error"} {
		if path := os.Getenv("SBATCH_" + strings.ToUpper(name)); path != "" {
			anchored = slices.Insert(anchored, 0, "--"+name+"="+path)
		}
	}
	base, _ := os.Getwd()
	paths := map[int]string{} // the argument that ends in each
	for i, o := range anchored {
		at, value := identify(o)
		if at < 0 {
			continue
		}
		if value == "" && i+1 < len(anchored) {
			i, value = i+1, anchored[i+1]
		}
		paths[i] = value
		if known[at].name == "chdir" {
			delete(paths, i)
			base, _ = filepath.Abs(value)
		}
	}
	for i, path := range paths {
		folder := filepath.Dir(path)
		if !filepath.IsAbs(path) {
			folder = filepath.Join(base, folder)
			anchored[i] = strings.TrimSuffix(anchored[i], path) + filepath.Join(strings.ReplaceAll(base, "%", "%%"), path)
		}
		if !strings.Contains(filepath.Dir(path), "%") {
			folders = append(folders, folder)
		}
	}
	return anchored, folders
}

// environment is ours, less the variables that would change what squeue lists
// or make sbatch submit something else.
func environment() []string {
	return slices.DeleteFunc(os.Environ(), func(v string) bool {
		name, _, _ := strings.Cut(v, "=")
		return strings.HasPrefix(name, "SQUEUE_") || slices.Contains([]string{"SBATCH_ARRAY_INX", "SBATCH_WAIT", "SBATCH_OUTPUT", "SBATCH_ERROR"}, name)
	})
}
