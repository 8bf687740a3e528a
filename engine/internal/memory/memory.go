// Package memory finds how much memory this process may use.
package memory

import (
	"fmt"
	"math"
	"os"
	"strconv"
	"sync"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// Limit returns the bytes that the heap may take, and what sets that. It is
// infinite if nothing is known.
var Limit = sync.OnceValues(func() (bytes float64, source string) {
	bytes = math.Inf(1)
	consider := func(v float64, name string) {
		if v > 0 && v < bytes {
			bytes, source = v, name
		}
	}
	system, _ := memlimit.FromSystem()
	consider(float64(system), "this machine")
	group, _ := memlimit.FromCgroup()
	consider(float64(group), "this job's control group")
	node, _ := strconv.ParseFloat(os.Getenv("SLURM_MEM_PER_NODE"), 64)
	consider(node*(1<<20), "Slurm's --mem")
	consider(addressSpace(), "ulimit")
	return bytes, source
})

// Format writes a number of bytes.
func Format(bytes float64) string {
	if bytes < 1e9 {
		return fmt.Sprintf("%.0f MB", bytes/1e6)
	}
	return fmt.Sprintf("%.1f GB", bytes/1e9)
}
