// Package memory finds how much memory this process may use.
package memory

import (
	"cmp"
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
	consider(slurmGrant(os.Getenv))
	consider(addressSpace(), "ulimit")
	return bytes, source
})

// slurmGrant returns the bytes that Slurm has granted on this node, or 0, and
// the option that asked for them. Each option sets only its own variable.
func slurmGrant(getenv func(string) string) (bytes float64, source string) {
	number := func(name string) float64 {
		v, _ := strconv.ParseFloat(getenv(name), 64) // An unset variable counts as 0.
		return v
	}
	const megabyte = 1 << 20
	if each := number("SLURM_MEM_PER_CPU"); each > 0 {
		cpus := cmp.Or(number("SLURM_CPUS_ON_NODE"), number("SLURM_CPUS_PER_TASK"), 1)
		return each * cpus * megabyte, "Slurm's --mem-per-cpu"
	}
	if each := number("SLURM_MEM_PER_GPU"); each > 0 {
		return each * cmp.Or(number("SLURM_GPUS_ON_NODE"), 1) * megabyte, "Slurm's --mem-per-gpu"
	}
	return number("SLURM_MEM_PER_NODE") * megabyte, "Slurm's --mem"
}

// Format writes a number of bytes.
func Format(bytes float64) string {
	if bytes < 1e9 {
		return fmt.Sprintf("%.0f MB", bytes/1e6)
	}
	return fmt.Sprintf("%.1f GB", bytes/1e9)
}
