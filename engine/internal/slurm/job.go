// Package slurm submits an experiment's missing shards as a job array, with a
// merge that waits for it. docs/cluster.md describes its use.
package slurm

import (
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"trajbench/engine/internal/folder"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/store"
	"trajbench/internal/escape"
)

// Job is one experiment in one folder, cut into shards. Its files are named by
// their content, so a later submission never changes what a waiting task reads.
type Job struct {
	Dir string // holds the program, the experiment, the scripts and the logs

	results, resolved, id string
	shards                int
	options, logFolders   []string
	warn                  input.Warn
	program               []byte
}

// New describes a job, and writes nothing.
func New(f *folder.Folder, shards int, options []string, warn input.Warn) (*Job, error) {
	results, err := filepath.Abs(f.Dir)
	if err != nil {
		return nil, err
	}
	j := &Job{Dir: filepath.Join(results, "slurm"), results: results, resolved: f.Manifest.Resolved, shards: shards, warn: warn}
	j.options, j.logFolders = anchorLogs(options)
	j.id = digest(fmt.Appendf(nil, "%s %d", f.Manifest.Checksum, shards))
	self, err := os.Executable()
	if err == nil {
		j.program, err = os.ReadFile(self)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read this program, to copy it for the tasks: %w", err)
	}
	return j, nil
}

func digest(data []byte) string { return fmt.Sprintf("%.5x", sha256.Sum256(data)) }

func (j *Job) path(kind, extension string) string {
	return filepath.Join(j.Dir, kind+"-"+j.id+extension)
}

func (j *Job) programPath() string { return filepath.Join(j.Dir, "trajbench-"+digest(j.program)) }

// scripts returns the array's and the merge's. Each execs the program, as only
// then does it get Slurm's SIGTERM, and time to save.
func (j *Job) scripts() (array, merge string) {
	const head = "#!/bin/sh\nexec "
	run := escape.Shell(j.programPath(), "-exp", j.path("experiment", ".toml"), "-out", j.results, "-task")
	return fmt.Sprintf("%s%s -shard \"$SLURM_ARRAY_TASK_ID/%d\"\n", head, run, j.shards),
		head + escape.Shell(j.programPath(), "merge", "-out", j.results) + "\n"
}

// arguments returns those of sbatch. The user's options follow our defaults, and so override them.
func (j *Job) arguments(kind, log string, own ...string) []string {
	return slices.Concat([]string{"--parsable", "--job-name=trajbench-" + kind, "--chdir=" + j.Dir, "--open-mode=append", "--output=" + j.logPattern(kind, log)},
		j.options, own, []string{j.path(kind, ".sh")})
}

// logPattern hides the folder's name from Slurm, which expands a % anywhere in
// the path. A backslash turns all expansion off, so then tasks share one log.
func (j *Job) logPattern(kind, log string) string {
	if strings.Contains(j.Dir, `\`) {
		return strings.ReplaceAll(j.Dir, `\`, `\\`) + "/" + kind + ".log"
	}
	return strings.ReplaceAll(j.Dir, "%", "%%") + "/" + log
}

// arrays cuts a list of shards into parts whose text sbatch accepts.
func arrays(shards []int) (parts [][]int) {
	const mostRanges = 60 // of up to 16 characters, where sbatch may stop at 1,024
	from, ranges := 0, 0
	for i := range shards {
		if i+1 == len(shards) || shards[i+1] != shards[i]+1 {
			ranges++
			if ranges == mostRanges || i+1 == len(shards) {
				parts, from, ranges = append(parts, shards[from:i+1]), i+1, 0
			}
		}
	}
	return parts
}

// arrayArguments makes a throttled array wait for the previous one, so that the limit holds for all.
func (j *Job) arrayArguments(shards []int, throttle int, previous string) []string {
	own := []string{"--array=" + folder.Ranges(shards)}
	if throttle > 0 {
		own[0] += fmt.Sprintf("%%%d", throttle)
		if previous != "" {
			own = append(own, "--dependency=afterany:"+previous)
		}
	}
	return j.arguments("array", "shard-%a-job-%A.log", own...)
}

// mergeArguments uses afterany, since a job that waits with afterok for a failed
// task waits for ever. The merge names any gaps.
func (j *Job) mergeArguments(arrays ...string) []string {
	return j.arguments("merge", "merge-job-%j.log", "--dependency=afterany:"+strings.Join(arrays, ":"))
}

// Describe prints the scripts, and the commands that would submit them.
func (j *Job) Describe(w io.Writer, shards []int, throttle int) error {
	array, merge := j.scripts()
	_, _ = fmt.Fprintf(w, "The array's script:\n%s\nThe merge's script:\n%s\nThe commands:\n", array, merge)
	for _, part := range arrays(shards) {
		_, _ = fmt.Fprintf(w, "sbatch %s\n", escape.Shell(j.arrayArguments(part, throttle, "")...))
	}
	_, err := fmt.Fprintf(w, "sbatch %s\n", escape.Shell(j.mergeArguments("ARRAY_ID")...))
	return err
}

func (j *Job) writeFiles() error {
	for _, dir := range append(j.logFolders, j.Dir) {
		if err := os.MkdirAll(dir, 0o777); err != nil {
			return err
		}
	}
	array, merge := j.scripts()
	for path, text := range map[string]string{j.path("experiment", ".toml"): j.resolved, j.path("array", ".sh"): array, j.path("merge", ".sh"): merge} {
		if err := store.WriteText(path, text); err != nil {
			return err
		}
	}
	if copied, err := os.ReadFile(j.programPath()); err == nil && bytes.Equal(copied, j.program) {
		return os.Chmod(j.programPath(), 0o755) // it stays, as tasks may be running it
	}
	return store.WriteFile(j.programPath(), 0o777, func(w io.Writer) error {
		_, err := w.Write(j.program)
		return err
	})
}

// Submit submits those of the missing shards that are not in the queue already,
// and a merge, and says what it did.
func (j *Job) Submit(ctx context.Context, w io.Writer, missing []int, throttle int) error {
	q, err := j.patientQueue(ctx, time.Minute)
	if err != nil {
		return err
	}
	if q.others != nil {
		j.warn("%s", q.nameOthers())
	}
	shards := slices.DeleteFunc(slices.Clone(missing), func(i int) bool { return q.shards[i] })
	if waiting := len(missing) - len(shards); waiting > 0 {
		_, _ = fmt.Fprintf(w, "Still in the queue, and not submitted again: %d of the missing shards.\n", waiting)
	}
	if len(shards) == 0 && q.merging {
		return nil
	}
	if err := j.writeFiles(); err != nil {
		return err
	}
	previous := ""
	for _, shards := range arrays(shards) {
		id, err := j.sbatch(ctx, j.arrayArguments(shards, throttle, previous))
		if err != nil {
			return err
		}
		q.arrays, previous = append(q.arrays, id), id
		_, _ = fmt.Fprintf(w, "Submitted job %s: shards %s of %d.\n", id, folder.Ranges(shards), j.shards)
	}
	id, err := j.sbatch(ctx, j.mergeArguments(q.arrays...))
	if err != nil {
		return fmt.Errorf("%w\nThe shards are submitted, but the merge is not. When they end, run:\n  %s", err, escape.Shell("trajbench", "merge", "-out", j.results))
	}
	_, err = fmt.Fprintf(w, "Submitted job %s: the merge, to follow them. Logs go to %s.\n", id, j.Dir)
	return err
}
