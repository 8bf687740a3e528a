package clitest

import (
	"os"
	"testing"
)

// Missing skips a test for lack of a program or of data. With TRAJBENCH_TEST_ALL, which .ci/run sets, it fails.
func Missing(t *testing.T, why any) {
	t.Helper()
	if os.Getenv("TRAJBENCH_TEST_ALL") != "" {
		t.Fatal(why)
	}
	t.Skip(why)
}

// Long marks a test as parallel, and as one that -short leaves out.
func Long(t *testing.T) {
	t.Helper()
	t.Parallel()
	if testing.Short() {
		t.Skip("thousands of runs")
	}
}

// FullSize is Long for a test of sheer size, which runs only with TRAJBENCH_TEST_ALL.
func FullSize(t *testing.T) {
	t.Helper()
	Long(t)
	if os.Getenv("TRAJBENCH_TEST_ALL") == "" {
		t.Skip("it runs with TRAJBENCH_TEST_ALL")
	}
}
