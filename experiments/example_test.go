package experiments_test

import (
	"fmt"
	"strings"

	"trajbench/experiments"
)

func Example() {
	text, err := experiments.Files.ReadFile("lowpd.toml")
	fmt.Println(strings.Contains(string(text), `name = "lowpd"`), err)
	// Output: true <nil>
}
