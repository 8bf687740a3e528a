// Package endtoend has only tests: those that start other programs, or trajbench itself as a process.
// One that lacks its program is skipped, or fails if TRAJBENCH_TEST_ALL is set.
package endtoend
