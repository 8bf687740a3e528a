package endtoend

import (
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"time"

	"trajbench/engine/internal/clitest"
)

// peakMB runs a command, and watches its resident memory. Its rusage would count its parent's too.
func peakMB(t *testing.T, cmd *exec.Cmd) (peak int) {
	t.Helper()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	done, highest := make(chan error), regexp.MustCompile(`VmHWM:\s*(\d+) kB`)
	go func() { done <- cmd.Wait() }()
	for {
		select {
		case err := <-done:
			if err != nil {
				t.Fatal(cmd.Args, err)
			}
			return peak
		case <-time.After(20 * time.Millisecond):
			status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", cmd.Process.Pid))
			if found := highest.FindSubmatch(status); found != nil {
				peak = must(strconv.Atoi(string(found[1]))) >> 10
			}
		}
	}
}

func TestARunFitsInItsEstimatedMemory(t *testing.T) {
	clitest.FullSize(t)
	const fullR = "-set sensor={model='linear',H=[[1,0,0,0],[0,1,0,0]],R=[[2,0.5],[0.5,2]]}"
	targets := "-exp scenario1 -set scenario.steps=9000 -set target=[" + lines(6, func(i int) string { return "{state=[-1500,250," + strconv.Itoa(10*i) + ",20]}," }) + "]"
	for _, c := range []string{
		targets + " -set filter=[{name='A',kind='tpmb'}] " + fullR,
		targets + " -set filter=[{name='A',kind='tpmb',assumed_motion.modes=[{accel_variance=0.01},{},{accel_variance=100}]}]",
		"-exp thousand -set scenario.steps=200",
	} {
		args := append(strings.Fields(c), "-runs", "1", "-workers", "1", "-out", t.TempDir())
		refused := program(args...)
		refused.Env = append(refused.Env, "SLURM_MEM_PER_NODE=1")
		out, _ := refused.CombinedOutput()
		found := regexp.MustCompile(`needs about (\d+) MB`).FindSubmatch(out)
		if found == nil {
			t.Fatalf("%s: %s", c, out)
		}
		run := program(args...)
		run.Env = append(run.Env, "SLURM_MEM_PER_NODE="+string(found[1]))
		allowed, used := must(strconv.Atoi(string(found[1]))), peakMB(t, run)
		if t.Logf("%d of %d MB", used, allowed); used == 0 || used > allowed {
			t.Errorf("%s: took %d MB, and was estimated at %d", c, used, allowed)
		}
	}
}
