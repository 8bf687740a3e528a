package memory

import (
	"fmt"
	"math"
	"os"
	"syscall"
)

// addressSpace returns what ulimit leaves, after all that the runtime has reserved.
func addressSpace() float64 {
	var size, data float64
	statm, _ := os.ReadFile("/proc/self/statm")
	_, _ = fmt.Sscan(string(statm), &size, new(int), new(int), new(int), new(int), &data)
	left := math.Inf(1)
	for resource, pages := range map[int]float64{syscall.RLIMIT_AS: size, syscall.RLIMIT_DATA: data} {
		var limit syscall.Rlimit
		if syscall.Getrlimit(resource, &limit) == nil && limit.Cur < 1<<60 {
			left = min(left, max(float64(limit.Cur)-pages*float64(os.Getpagesize()), 64<<20))
		}
	}
	return left
}
