package cli

import (
	"math"
	"testing"
)

// These tests hold the harness to figures from an independent implementation,
// which allow 3% for sampling.

func within3Percent(t *testing.T, rows []record, want ...float64) {
	t.Helper()
	if len(rows) != len(want) {
		t.Fatalf("%d rows, want %d", len(rows), len(want))
	}
	for i, row := range rows {
		if !(math.Abs(row.number("tm")/want[i]-1) <= 0.03) {
			t.Errorf("want tm %v in %v", want[i], row)
		}
	}
}

func long(t *testing.T) {
	t.Helper()
	if t.Parallel(); testing.Short() {
		t.Skip("thousands of runs")
	}
}

func TestLowPDTable(t *testing.T) {
	long(t)
	rows, _ := summarise(t, "lowpd", "runs=400")
	within3Percent(t, rows,
		5.85, 2.91, 4.66, 2.89, 4.00, 2.87,
		7.08, 4.43, 5.98, 4.38, 5.07, 4.39,
		8.40, 5.40, 7.49, 5.37, 6.39, 5.45)
}

func TestWindowCurve(t *testing.T) {
	long(t)
	rows, _ := summarise(t, "window", "runs=400", "sweep.tracking.L=[1,2,5,10]")
	within3Percent(t, rows, 4.72, 3.82, 4.14, 3.06, 4.00, 2.87, 3.98, 2.84)
}

func TestBaselines(t *testing.T) {
	long(t)
	rows, _ := summarise(t, "scenario1", "runs=400", "sweep.detection.pd=[0.98,0.85,0.73]",
		"filter=[{name='P',kind='gm-tphd'},{name='C',kind='gm-tcphd'},{name='O',kind='oracle'}]")
	within3Percent(t, rows, 3.10, 2.93, 2.10, 4.96, 4.48, 2.38, 5.72, 5.43, 2.76)
}

func TestBGTPMBFromEveryPrior(t *testing.T) {
	long(t)
	rows, _ := summarise(t, "lowpd", "runs=150", "filter=[{name='B',kind='bg-tpmb'}]")
	for i, most := range []float64{2.65, 2.65, 2.65, 3.25, 3.25, 3.25, 3.90, 3.90, 3.90} {
		if rows[i].number("tm") > most {
			t.Errorf("want tm at most %v in %v", most, rows[i])
		}
	}
}
