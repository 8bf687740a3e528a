package cli_test

import (
	"testing"

	"trajbench/engine/internal/clitest"
)

const rivals = "filter=[{name='TPMBM',kind='tpmbm'},{name='BG',kind='bg-tpmbm'},{name='GLMB',kind='glmb'},{name='LMB',kind='lmb'},{name='JIPDA',kind='jipda'},{name='GNN',kind='gnn'}]"

func atMost(t *testing.T, rows []record, limits ...float64) {
	t.Helper()
	for i, most := range limits {
		if rows[i].Number("tm") > most {
			t.Errorf("want tm at most %v in %v", most, rows[i])
		}
	}
}

func TestRivalsDoNotDependOnWorkersOrFailInACrowd(t *testing.T) {
	t.Parallel()
	args := []string{"-exp", "scenario1", "-runs", "5", "-set", rivals, "-set", "metric={trajectories='all',ospa2_window=3}", "-set", "scenario={steps=6,truth='population',survival=0.9}",
		"-set", "target=[]", "-set", "birth=[{weight=[{from=1,weight=15},{from=2,weight=1}],mean=[0,900,0,0],std=[4,4,1,1]}]",
		"-set", clitest.NoFigures, "-out"}
	a, b := t.TempDir(), t.TempDir()
	succeed(t, append(args, a, "-workers", "1")...)
	succeed(t, append(args, b, "-workers", "2")...)
	sameTables(t, a, b)
}

// Two targets are seen exactly, and one dies. A filter that forgot it would score 7.07·√(20/40) = 5.
func TestAllTrajectoriesKeepsThoseThatEnded(t *testing.T) {
	t.Parallel()
	_, dir := summarise(t, "leaderboard", "runs=2", "scenario.steps=40", "clutter.rate=0.01", "sensor.noise_variance=0.01", "sweep.detection.pd=[0.999]", "metric.trajectories=all",
		"target=[{state=[1005,1489,8,-10],death=20},{state=[-256,1011,20,3]}]")
	for _, row := range parseCSV(read(dir, "curves.csv")) {
		if row["step"] == "40" && row.Number("tm") > 2.5 {
			t.Errorf("got %v", row)
		}
	}
}
