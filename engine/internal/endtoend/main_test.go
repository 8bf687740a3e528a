package endtoend

import (
	"os"
	"testing"

	"trajbench/engine/cli"
)

// asProgram makes the test binary act as trajbench.
const asProgram = "TRAJBENCH_TEST_AS_PROGRAM"

func TestMain(m *testing.M) {
	if len(os.Args) > 2 && os.Args[1] == "fake-tracker" {
		fakeTracker(os.Args[2])
		return
	}
	if os.Getenv(asProgram) != "" {
		cli.Main()
	}
	os.Exit(m.Run())
}
