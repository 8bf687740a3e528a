package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"trajbench/engine/internal/input"
	"trajbench/engine/internal/store"
)

// callLimit is how long one of Slurm's commands may take.
const callLimit = 2 * time.Minute

var errNoSlurm = errors.New("run this on a Slurm login node, or add -dry-run to see what it would submit")

func run(ctx context.Context, name string, args ...string) (stdout, stderr string, err error) {
	limited, cancel := context.WithTimeout(ctx, callLimit)
	defer cancel()
	var complaints bytes.Buffer
	cmd := exec.CommandContext(limited, name, args...)
	// Without the variable, squeue cuts a long list of tasks short.
	cmd.Stderr, cmd.Env, cmd.WaitDelay = &complaints, append(environment(), "SLURM_BITSTR_LEN=0"), time.Second
	out, err := cmd.Output()
	switch stderr = strings.TrimSpace(complaints.String()); {
	case err == nil:
	case ctx.Err() != nil:
		err = ctx.Err()
	case errors.Is(err, exec.ErrNotFound):
		err = fmt.Errorf("%s is not on the PATH: %w", name, errNoSlurm)
	case limited.Err() != nil:
		err = fmt.Errorf("%s gave no answer within %v: check the controller with scontrol ping, and give the same command again", name, callLimit)
	default:
		err = fmt.Errorf("%s failed (%w): %s", name, err, stderr)
	}
	return string(out), stderr, err
}

var maxArraySize = regexp.MustCompile(`(?m)^MaxArraySize\s*=\s*(\d+)`)

// CheckSize refuses more shards than the cluster allows in an array, if it will say.
func CheckSize(ctx context.Context, shards int) error {
	ctx, cancel := context.WithTimeout(ctx, 3*time.Second)
	defer cancel()
	config, _, _ := run(ctx, "scontrol", "show", "config")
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
	out, warnings, err := run(context.WithoutCancel(ctx), "sbatch", args...) // an interrupt must not lose the number
	if err != nil {
		return "", err
	}
	if warnings != "" {
		j.warn("%s", warnings)
	}
	found := submitted.FindStringSubmatch(out)
	if found == nil {
		return "", fmt.Errorf("sbatch printed %q, not a job number: look for the job with squeue", input.Clip(out))
	}
	// A file for each job, as appending is not safe on a shared file system.
	return found[1], store.WriteText(j.path("jobs", "-"+found[1]+".txt"), found[1]+found[2]+"\n")
}

// jobs returns, for each cluster, the numbers of the jobs that were submitted to
// the folder, and whether each is this Job's.
func (j *Job) jobs() map[string]map[string]bool {
	byCluster := map[string]map[string]bool{}
	entries, _ := os.ReadDir(j.Dir)
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), "jobs-") {
			continue
		}
		data, _ := os.ReadFile(filepath.Join(j.Dir, entry.Name()))
		for job := range strings.FieldsSeq(string(data)) {
			id, cluster, _ := strings.Cut(job, ";")
			if byCluster[cluster] == nil {
				byCluster[cluster] = map[string]bool{}
			}
			byCluster[cluster][id] = byCluster[cluster][id] || j.id != "" && strings.HasPrefix(entry.Name(), "jobs-"+j.id)
		}
	}
	return byCluster
}

// queue is what Slurm still has of a Job.
type queue struct {
	tasks   int // in any state
	shards  map[int]bool
	arrays  []string
	merging bool
	others  []string // jobs of other submissions to the folder
}

func (j *Job) queue(ctx context.Context) (q queue, err error) {
	byCluster := j.jobs()
	q.shards = map[int]bool{}
	for cluster, ids := range byCluster {
		// Asking by number is an error once Slurm has forgotten a job, and --array can drop a long list's last task.
		args := []string{"--noheader", "--all", "--user=" + strconv.Itoa(os.Getuid()), "--format=%F %K %T"}
		if cluster != "" {
			args = append(args, "--clusters="+cluster)
		}
		out, _, err := run(ctx, "squeue", args...)
		if err != nil {
			return q, err
		}
		for line := range strings.Lines(out) {
			fields := strings.Fields(line)
			if len(fields) != 3 {
				continue
			}
			if own, ours := ids[fields[0]]; own {
				q.note(fields[0], fields[1], fields[2])
			} else if ours && fields[2] != "COMPLETING" && !slices.Contains(q.others, fields[0]) {
				q.others = append(q.others, fields[0])
			}
		}
	}
	return q, nil
}

// note takes one line of squeue, whose tasks may be a list such as 0-6:3,9%2.
func (q *queue) note(id, task, state string) {
	q.tasks++
	if state == "COMPLETING" {
		return // it will compute no more
	}
	task, _, _ = strings.Cut(task, "%")
	for item := range strings.SplitSeq(task, ",") {
		first, last, stride := 0, 0, 1
		if n, _ := fmt.Sscanf(item, "%d-%d:%d", &first, &last, &stride); n == 0 {
			q.merging = true
			return
		}
		for shard := first; shard <= max(first, last); shard += max(stride, 1) {
			q.shards[shard] = true
		}
	}
	if !slices.Contains(q.arrays, id) {
		q.arrays = append(q.arrays, id)
	}
}

func (q *queue) nameOthers() string {
	slices.Sort(q.others)
	return "The queue still has jobs of another experiment, or an earlier form of this one, for this folder. They cannot change its tables. To cancel them, run:\n  scancel " + strings.Join(q.others, " ")
}

// Queued names the jobs in the queue that were submitted to a result folder, or returns "".
func Queued(ctx context.Context, results string) string {
	ctx, cancel := context.WithTimeout(ctx, 10*time.Second)
	defer cancel()
	if q, _ := (&Job{Dir: filepath.Join(results, "slurm")}).queue(ctx); q.others != nil {
		return q.nameOthers()
	}
	return ""
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// patientQueue asks again for so long, while a busy or restarting controller fails to answer.
func (j *Job) patientQueue(ctx context.Context, patience time.Duration) (queue, error) {
	for began, pause := time.Now(), time.Duration(0); ; {
		q, err := j.queue(ctx)
		if err == nil || errors.Is(err, errNoSlurm) || ctx.Err() != nil || time.Since(began) > patience {
			return q, err
		}
		if pause == 0 {
			j.warn("%v\n  Trying again for up to %v", err, patience)
		}
		pause = min(pause+pause/2+500*time.Millisecond, 30*time.Second)
		if err := sleep(ctx, pause); err != nil {
			return q, err
		}
	}
}

// Wait returns when the job has left the queue. That says nothing of its success.
func (j *Job) Wait(ctx context.Context) error {
	for pause := 500 * time.Millisecond; ; pause = min(pause+pause/8, 30*time.Second) {
		if q, err := j.patientQueue(ctx, time.Hour); err != nil || q.tasks == 0 {
			return err
		}
		if err := sleep(ctx, pause); err != nil {
			return err
		}
	}
}
