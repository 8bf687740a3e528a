// Command plugin is a trajbench with one more kind of filter, "my-nearest".
// Copy this folder into a module of your own, and put your filter in place of
// nearest.go. Try it with: go run . -exp experiment.toml
package main

import (
	"log"

	"trajbench/engine/cli"
	"trajbench/filters"
)

func main() {
	err := filters.Register(filters.Kind{
		Name:    "my-nearest",
		Summary: "Kalman filters that each take the nearest measurement",
		Options: options{Gate: 16, Confirm: 3, Patience: 3},
		New: func(m filters.Model, _ filters.Settings, o any) (filters.Filter, error) {
			return newNearest(m, o.(options))
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	cli.Main()
}
