// Command engine is trajbench, a Monte Carlo benchmarking harness for
// multi-target tracking. Run it with -h for its commands.
package main

import "trajbench/engine/cli"

func main() { cli.Main() }
