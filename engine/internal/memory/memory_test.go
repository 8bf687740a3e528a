package memory

import "testing"

func TestEachOfSlurmsOptionsLimitsMemory(t *testing.T) {
	for _, c := range []struct {
		environment map[string]string
		megabytes   float64
		source      string
	}{
		{nil, 0, "Slurm's --mem"},
		{map[string]string{"SLURM_MEM_PER_NODE": "500", "SLURM_CPUS_ON_NODE": "4"}, 500, "Slurm's --mem"},
		{map[string]string{"SLURM_MEM_PER_CPU": "20"}, 20, "Slurm's --mem-per-cpu"},
		{map[string]string{"SLURM_MEM_PER_CPU": "20", "SLURM_CPUS_PER_TASK": "3"}, 60, "Slurm's --mem-per-cpu"},
		{map[string]string{"SLURM_MEM_PER_CPU": "20", "SLURM_CPUS_PER_TASK": "3", "SLURM_CPUS_ON_NODE": "4"}, 80, "Slurm's --mem-per-cpu"},
		{map[string]string{"SLURM_MEM_PER_GPU": "100", "SLURM_GPUS_ON_NODE": "2"}, 200, "Slurm's --mem-per-gpu"},
	} {
		bytes, source := slurmGrant(func(name string) string { return c.environment[name] })
		if bytes != c.megabytes*(1<<20) || source != c.source {
			t.Errorf("%v gives %v bytes from %s", c.environment, bytes, source)
		}
	}
}
