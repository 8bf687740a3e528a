package advice_test

import (
	"fmt"
	"strings"
	"testing"

	"trajbench/engine/internal/experiment"
)

func warningsOf(t *testing.T, sets ...string) string {
	t.Helper()
	var said strings.Builder
	if _, err := experiment.Load("scenario1", sets, func(format string, args ...any) { fmt.Fprintf(&said, format+"\n", args...) }); err != nil {
		t.Fatal(err)
	}
	return said.String()
}

func TestAWarningNamesEachFilterOnceInASweep(t *testing.T) {
	said := warningsOf(t, "scenario.steps=2000", "target=[{state=[-1500,250,0,0]}]", "sweep.tracking.beta_inflation=[1.05,1.06]",
		"filter=[{name='A',kind='bg-tpmb'},{name='B',kind='bg-u-tcphd'}]")
	if strings.Count(said, `"A" loses`) != 1 || strings.Count(said, `"B" loses`) != 1 {
		t.Error(said)
	}
}

func TestABirthThatCannotStartATrackIsNamed(t *testing.T) {
	const good = "{weight=0.01,mean=[0,900,0,0],std=[50,50,9,9]}"
	for set, want := range map[string]string{
		"birth=[" + good + ",{weight=0.1,mean=[0,900,0,0],std=[1e5,1e5,9,9]}]":                                 "birth[2] is so wide or so light",
		"filter[2].assumed_births=[{weight=1e-9,mean=[0,0,0,0],std=[50,50,9,9]}]":                              `"GM-TCPHD": entry[1] is so wide`,
		"birth=[{weight=0.1,broad=true,speed_std=9},{weight=0,broad=true,speed_std=9}]":                        "",
		"filter=[{name='G',kind='glmb',prune=0,assumed_births=[{weight=0.5,mean=[0,0,0,0],std=[50,50,9,9]}]}]": "at most one target",
	} {
		if said := warningsOf(t, set); !strings.Contains(said, want) || want == "" && said != "" {
			t.Errorf("%s gives %q, want %q", set, said, want)
		}
	}
}
