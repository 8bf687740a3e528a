package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"trajbench/engine/internal/input"
	"trajbench/engine/internal/store"
)

func run(ctx context.Context, name string, args ...string) (string, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return "", fmt.Errorf("%s is not on the PATH: run this on a Slurm login node, or add -dry-run to see what it would submit", name)
	case err != nil:
		return "", fmt.Errorf("%s failed (%w): %s", name, err, bytes.TrimSpace(stderr.Bytes()))
	}
	return string(out), nil
}

var maxArraySize = regexp.MustCompile(`(?m)^MaxArraySize\s*=\s*(\d+)`)

// CheckSize refuses more shards than the cluster allows in an array, if it will say.
func CheckSize(ctx context.Context, shards int) error {
	ctx, cancel := context.WithTimeout(ctx, 3*time.Second)
	defer cancel()
	config, _ := run(ctx, "scontrol", "show", "config")
	if found := maxArraySize.FindStringSubmatch(config); found != nil {
		if most, _ := strconv.Atoi(found[1]); shards > most {
			return input.Errorf("-shards %d is more than this cluster's MaxArraySize of %d: use at most that many, each with more CPUs or time", shards, most)
		}
	}
	return nil
}

var submitted = regexp.MustCompile(`(?m)^(\d+)(;\S+)?\s*$`)

// sbatch submits a script, notes the job, and returns its number.
func (j *Job) sbatch(ctx context.Context, args []string) (string, error) {
	out, err := run(context.WithoutCancel(ctx), "sbatch", args...) // an interrupt must not lose the number
	if err != nil {
		return "", err
	}
	found := submitted.FindStringSubmatch(out)
	if found == nil {
		return "", fmt.Errorf("sbatch printed %q, not a job number: look for the job with squeue", input.Clip(out))
	}
	jobs, err := j.jobs()
	if err != nil {
		return "", err
	}
	return found[1], store.WriteText(j.path("jobs", ".txt"), strings.Join(append(jobs, found[1]+found[2]), "\n")+"\n")
}

// jobs returns all that were submitted, each as "number" or "number;cluster".
func (j *Job) jobs() ([]string, error) {
	data, err := os.ReadFile(j.path("jobs", ".txt"))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return strings.Fields(string(data)), err
}

// queue is what Slurm still has of a Job.
type queue struct {
	tasks   int // in any state
	shards  map[int]bool
	arrays  []string
	merging bool
}

func (j *Job) queue(ctx context.Context) (q queue, err error) {
	jobs, err := j.jobs()
	byCluster := map[string][]string{}
	for _, job := range jobs {
		id, cluster, _ := strings.Cut(job, ";")
		byCluster[cluster] = append(byCluster[cluster], id)
	}
	q.shards = map[int]bool{}
	for cluster, ids := range byCluster {
		// Asking by number is an error once Slurm has forgotten a job.
		args := []string{"--noheader", "--all", "--array", "--user=" + strconv.Itoa(os.Getuid()), "--format=%F %K %T"}
		if cluster != "" {
			args = append(args, "--clusters="+cluster)
		}
		out, err := run(ctx, "squeue", args...)
		if err != nil {
			return q, err
		}
		for line := range strings.Lines(out) {
			if fields := strings.Fields(line); len(fields) == 3 && slices.Contains(ids, fields[0]) {
				q.note(fields[0], fields[1], fields[2])
			}
		}
	}
	return q, err
}

func (q *queue) note(id, task, state string) {
	if q.tasks++; state == "COMPLETING" {
		return // it will compute no more
	}
	shard, err := strconv.Atoi(task)
	if err != nil {
		q.merging = true
		return
	}
	if q.shards[shard] = true; !slices.Contains(q.arrays, id) {
		q.arrays = append(q.arrays, id)
	}
}

// Wait returns when the job has left the queue. That says nothing of its success.
func (j *Job) Wait(ctx context.Context) error {
	const mostFailures = 5 // a busy controller may miss a call
	for pause, failures := 500*time.Millisecond, 0; ; pause = min(pause+pause/8, 30*time.Second) {
		q, err := j.queue(ctx)
		if failures++; err == nil {
			failures = 0
		}
		if err == nil && q.tasks == 0 || failures == mostFailures {
			return err
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}
