package cli_test

import (
	"fmt"
	"io"
	"os"

	"trajbench/engine/cli"
)

// A program's main calls cli.Main. Run is the same with its own arguments and streams.
func ExampleRun() {
	status := cli.Run([]string{"score", "-truth", "../../tm/testdata/keys/no-estimate/truth.csv", "-estimate", "../../tm/testdata/keys/no-estimate/estimate.csv", "-format", "json"}, os.Stdout, io.Discard)
	fmt.Println("status", status)
	// Output:
	// {"distance":31.622776601683793,"localization":0,"missed":1000,"false":0,"switch":0}
	// status 0
}
