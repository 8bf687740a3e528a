package tracker

import (
	"fmt"
	"strings"
	"testing"
)

func TestTheLimitsOfATrack(t *testing.T) {
	for fields, want := range map[string]string{
		`"state":[1,2],"weight":0,"pd":1`:      "<nil>",
		`"state":[1,2],"pd":1.001`:             "pd is 1.001",
		`"state":[1,2],"weight":[1,2]`:         "one number",
		`"state":[1,2],"pds":[0,1]`:            "<nil>",
		`"state":[1,2],"pds":[-0.1,1]`:         "pds",
		`"state":[1,2],"pds":[0,1.1]`:          "pds",
		`"state":[1,2],"covariance":[1,0,0,1]`: "<nil>",
		`"state":[1,2],"covariance":[1,1]`:     "2×2",
		`"state":[1,1e100]`:                    "<nil>",
		`"state":[1,2e100]`:                    "finite",
		`"state":[[1],[2]]`:                    "<nil>",
		`"state":[1,2],"past":[1]`:             "whole states",
		`"state":[1,2,3]`:                      "track 1: a state has 3",
	} {
		line := `{"step":2,"tracks":{"id":1,` + fields + `}}`
		if _, err := parseReply([]byte(line), 2, [2]int{2, 4}, &labels{}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s gives %v, want %q", fields, err, want)
		}
	}
}
