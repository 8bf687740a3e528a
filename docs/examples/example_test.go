package examples_test

import (
	"fmt"

	"trajbench/docs/examples"
)

func ExampleStarter() {
	_, name, _ := examples.Starter("python")
	fmt.Println(name)
	// Output: tracker.py
}
