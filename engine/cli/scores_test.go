package cli_test

import (
	"encoding/json"
	"testing"

	"trajbench/tm"
)

// scores is what score prints as JSON.
type scores struct {
	tm.Result
	Steps []tm.Instant `json:"steps"`
}

func scoreJSON(t *testing.T, args ...string) (s scores) {
	t.Helper()
	if err := json.Unmarshal([]byte(succeed(t, append([]string{"score", "-format", "json"}, args...)...)), &s); err != nil {
		t.Fatal(err)
	}
	return s
}

func parts(r tm.Result) []float64 {
	return []float64{r.Distance, r.Localization, r.Missed, r.False, r.Switch}
}

func measuresOf(t *testing.T, args ...string) (values map[string]*float64) {
	t.Helper()
	must(0, json.Unmarshal([]byte(succeed(t, append([]string{"score", "-format", "json"}, args...)...)), &values))
	return values
}
