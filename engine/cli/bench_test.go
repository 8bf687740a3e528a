package cli_test

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"testing"

	"trajbench/engine/cli"
	"trajbench/engine/internal/datafile"
)

// BenchmarkMillionRows times score on two files of a million rows, beside reading them.
func BenchmarkMillionRows(b *testing.B) {
	for _, shape := range [][2]int{{100, 10_000}, {1000, 1000}, {50_000, 20}} {
		files, rng := []datafile.File{{Path: b.TempDir() + "/t.csv", Role: datafile.Truth}, {Path: b.TempDir() + "/e.csv", Role: datafile.Estimate}}, rand.New(rand.NewPCG(1, 1))
		texts := [2][]byte{[]byte("step,track,x,y\n"), []byte("step,track,x,y\n")}
		for track := range shape[0] { // about 1,000 at a time or fewer, in a square of side 500c; an estimate breaks every 100 steps
			x, y, start := 5000*rng.Float64(), 5000*rng.Float64(), track/1000*shape[1]
			for k := range shape[1] {
				x, y = x+3*rng.NormFloat64(), y+3*rng.NormFloat64()
				texts[0] = fmt.Appendf(texts[0], "%d,%d,%.2f,%.2f\n", start+k+1, track, x, y)
				texts[1] = fmt.Appendf(texts[1], "%d,%d,%.2f,%.2f\n", start+k+1, track*1000+k/100, x+2*rng.NormFloat64(), y+2*rng.NormFloat64())
			}
		}
		for i, f := range files {
			_ = os.WriteFile(f.Path, texts[i], 0o600)
		}
		b.Run(fmt.Sprintf("tracks=%d/read", shape[0]), func(b *testing.B) {
			for b.Loop() {
				for _, table := range must(datafile.Load(datafile.Options{}, b.Logf, files...)) {
					must(table.Trajectories())
				}
			}
		})
		b.Run(fmt.Sprintf("tracks=%d/score", shape[0]), func(b *testing.B) {
			for b.Loop() {
				if cli.Run([]string{"score", "-truth", files[0].Path, "-estimate", files[1].Path}, io.Discard, io.Discard) != 0 {
					b.Fatal("score failed")
				}
			}
		})
	}
}

// BenchmarkBoxes times the measures for video on 1,000 frames of 100 boxes.
func BenchmarkBoxes(b *testing.B) {
	dir, rng := b.TempDir(), rand.New(rand.NewPCG(1, 1))
	var truth, estimate []byte
	for track := range 100 {
		x, y := 1800*rng.Float64(), 1000*rng.Float64()
		for k := range 1000 {
			x, y = x+2*rng.NormFloat64(), y+2*rng.NormFloat64()
			truth = fmt.Appendf(truth, "%d,%d,%.1f,%.1f,40,90,1,1,1\n", k+1, track+1, x, y)
			estimate = fmt.Appendf(estimate, "%d,%d,%.1f,%.1f,40,90,1,-1,-1,-1\n", k+1, track*10+k/200+1, x+3*rng.NormFloat64(), y+3*rng.NormFloat64())
		}
	}
	must(0, errors.Join(os.WriteFile(dir+"/gt.txt", truth, 0o600), os.WriteFile(dir+"/tracks.txt", estimate, 0o600)))
	for b.Loop() {
		if cli.Run([]string{"score", "-truth", dir + "/gt.txt", "-estimate", dir + "/tracks.txt", "-measures", "video"}, io.Discard, io.Discard) != 0 {
			b.Fatal("score failed")
		}
	}
}

// BenchmarkMainJob times a fifth of the experiment lowpd, from the command to the report.
func BenchmarkMainJob(b *testing.B) {
	for b.Loop() {
		if cli.Run([]string{"-exp", "lowpd", "-runs", "300", "-out", b.TempDir()}, io.Discard, io.Discard) != 0 {
			b.Fatal("the job failed")
		}
	}
}
