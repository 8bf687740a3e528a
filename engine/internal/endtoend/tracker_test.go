package endtoend

import (
	"bufio"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"
)

// fakeTracker reports nothing, and misbehaves in the given way at step 3 of run 6.
func fakeTracker(mode string) {
	if mode == "child" {
		time.Sleep(time.Minute)
		return
	}
	child := exec.Command(must(os.Executable()), "fake-tracker", "child")
	if child.Start() == nil {
		pids := must(os.OpenFile("pids", os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600))
		must(fmt.Fprintln(pids, os.Getpid(), child.Process.Pid))
	}
	var message struct {
		Type      string
		Run, Step int
	}
	for lines := bufio.NewScanner(os.Stdin); lines.Scan() && json.Unmarshal(lines.Bytes(), &message) == nil; {
		if message.Type == "start" {
			continue
		}
		tracks := "[]"
		if message.Run == 6 && message.Step == 3 {
			fmt.Fprintln(os.Stderr, "its last words")
			switch mode {
			case "crash":
				os.Exit(7)
			case "hang":
				time.Sleep(time.Minute)
			case "rubbish":
				fmt.Println("ans = 3")
			case "nan":
				tracks = `[{"start":3,"states":[[NaN,1]]}]`
			}
		}
		fmt.Printf(`{"step":%d,"tracks":%s}`+"\n", message.Step, tracks)
	}
}

// withFake returns an experiment whose one filter is the fake tracker.
func withFake(t *testing.T, mode, more string) (exp, dir string) {
	t.Helper()
	t.Parallel()
	dir = t.TempDir()
	return write(t, dir, "fake.toml", fmt.Sprintf(`extends = "scenario1"
runs = 20
scenario.steps = 5
report.formats = []
filter = [{ name = "mine", kind = "external", command = [%q, "fake-tracker", %q] %s }]`, must(os.Executable()), mode, more)), dir
}

func noChildIsLeft(t *testing.T, dir string) {
	t.Helper()
	for pid := range strings.FieldsSeq(read(dir, "pids")) {
		for began := time.Now(); runtime.GOOS == "linux"; time.Sleep(10 * time.Millisecond) {
			if status, err := os.ReadFile("/proc/" + pid + "/stat"); err != nil || strings.Contains(string(status), ") Z ") {
				break
			}
			if time.Since(began) > 20*time.Second {
				t.Fatalf("process %s is still running", pid)
			}
		}
	}
}

func TestAFailingTrackerIsExplained(t *testing.T) {
	t.Parallel()
	for mode, cause := range map[string]string{"crash": "exit status 7", "hang": "timed out", "rubbish": "ans = 3", "nan": "NaN"} {
		t.Run(mode, func(t *testing.T) {
			exp, dir := withFake(t, mode, ", timeout = 5")
			_, stderr := expect(t, 1, "-exp", exp, "-out", filepath.Join(dir, "out"), "-workers", "1")
			contains(t, stderr, `"mine", run 6, step 3`, cause, "its last words", "6 of 20 runs are saved")
			_, replay, _ := strings.Cut(stderr, "\n  trajbench ")
			replay, _, _ = strings.Cut(replay, "\n")
			_, stderr = expect(t, 1, strings.Fields(replay)...)
			contains(t, stderr, "run 6, step 3", cause)
			noChildIsLeft(t, dir)
		})
	}
}

func TestATrackerLivesLongAndIsWatched(t *testing.T) {
	exp, dir := withFake(t, "well", `, watch = ["weights.txt"]`)
	args := []string{"-exp", exp, "-out", filepath.Join(dir, "out"), "-workers", "2"}
	write(t, dir, "weights.txt", "1")
	succeed(t, args...)
	if got := parseCSV(read(dir, "out", "summary.csv"))[0].Number("tm"); math.Abs(got-math.Sqrt(50)) > 1e-6 {
		t.Errorf("missing one target throughout scores %v", got)
	}
	if started := strings.Count(read(dir, "pids"), "\n"); started > 2 {
		t.Errorf("two workers started %d trackers", started)
	}
	noChildIsLeft(t, dir)
	write(t, dir, "weights.txt", "2")
	_, stderr := expect(t, 2, args...)
	contains(t, stderr, "weights.txt has changed")
}

// The two examples are one algorithm, so each checks the other.
func TestExampleTrackersAgree(t *testing.T) {
	need(t, "python3")
	need(t, "octave-cli")
	t.Parallel()
	for _, c := range []struct {
		flag, set string
		most      float64 // reporting nothing scores more
	}{{"-radar=false", "clutter.rate=[{from=1,rate=0},{from=15,rate=10}]", math.Sqrt(50)}, {"-radar", "birth=[{weight=0.1,mean=[-1000,0,0,0,0],std=[30,30,20,20,0.05]}]", 50}} {
		var scores []float64
		for _, language := range []string{"python", "octave"} {
			dir := t.TempDir()
			succeed(t, "init", dir, "-tracker", language, c.flag)
			sets := []string{"runs=2", c.set, "detection.pd=0.9"}
			if c.flag == "-radar" { // across the seam of the bearings
				sets = append(sets, "target=[{state=[-1000,20,3,-9,0.02]}]", "sensor.position=[0,0]", "sensor.coverage=[[0,2000],['-180 deg','180 deg']]")
			}
			rows, out := summarise(t, filepath.Join(dir, "experiment.toml"), sets...)
			contains(t, read(out, "verdict.md"), language+" ", "unsmoothed")
			scores = append(scores, rows[2].Number("tm"))
		}
		if math.Abs(scores[0]/scores[1]-1) > 1e-6 || scores[0] > c.most {
			t.Errorf("with %s they score %v", c.flag, scores)
		}
	}
}
