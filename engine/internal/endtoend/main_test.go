package endtoend

import (
	"flag"
	"os"
	"runtime"
	"strconv"
	"testing"

	"trajbench/engine/cli"

	"trajbench/engine/internal/clitest"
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
	clitest.CollectLess()
	// Many of these tests only wait, for a timeout or a queue. The flag -parallel still overrides this.
	must(0, flag.Set("test.parallel", strconv.Itoa(2+runtime.GOMAXPROCS(0))))
	os.Exit(m.Run())
}
