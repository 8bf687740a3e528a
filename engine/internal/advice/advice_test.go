package advice_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"trajbench/engine/internal/experiment"
)

func warningsOf(t *testing.T, sets ...string) string {
	t.Helper()
	return warningsIn(t, "scenario1", sets...)
}

func warningsIn(t *testing.T, name string, sets ...string) string {
	t.Helper()
	var said strings.Builder
	if _, err := experiment.Load(name, sets, func(format string, args ...any) { fmt.Fprintf(&said, format+"\n", args...) }); err != nil {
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

func TestASettingThatNoFilterReadsIsAWarning(t *testing.T) {
	const two = "filter=[{name='A',kind='gm-tphd'},{name='B',kind='bg-u-tphd'}]"
	for set, want := range map[string]string{
		"filter[1].beta_prior=[1,1]":             "filter[1].beta_prior has no effect",
		"filter[2].assumed_pd=0.5":               "filter[2].assumed_pd has no effect",
		"filter[2].generator_birth=2":            "filter[2].generator_birth has no effect",
		"filter[2].timeout=2":                    "filter[2].timeout has no effect",
		"sweep.filter[1].pd_grid=[5,9]":          "filter[1].pd_grid has no effect",
		"sweep.tracking.max_cardinality=[50,60]": "tracking.max_cardinality is swept, but no filter",
		"filter[2].beta_prior=[1,1]":             "",
		"sweep.tracking.beta_inflation=[1,2]":    "",
		"tracking.pd_grid=5":                     "",
	} {
		if said := warningsOf(t, two, set); !strings.Contains(said, want) || want == "" && said != "" {
			t.Errorf("%s warns %q, want %q", set, said, want)
		}
	}
}

func TestWarnsNearMaxCardinality(t *testing.T) {
	if said := warningsOf(t, "tracking.max_cardinality=11"); !strings.Contains(said, "max_cardinality = 11") {
		t.Error(said)
	}
}

func TestABirthTooWideForARadarIsNamed(t *testing.T) {
	said := warningsIn(t, "turning", "birth[3].std=[900,900,9,9,0.1]")
	if !strings.Contains(said, "birth[3]") || !strings.Contains(said, "too wide") {
		t.Error(said)
	}
}

func TestAStreakIsWarnedOfOnlyWhereItIsLikelyAndCanEnd(t *testing.T) {
	const warning = "about 284 times in a row" // log(0.1/1e-7) over log 1.05
	streakIn := regexp.MustCompile(`about \S+ times in a row`).FindString
	for pd, want := range map[string]string{"0.9": "", "0.98": warning, "1": ""} {
		said := warningsOf(t, "scenario.steps=2000", "target=[{state=[-1500,250,0,0]}]", "detection.pd="+pd)
		if streakIn(said) != want {
			t.Errorf("at pD %s: %s", pd, said)
		}
	}
}
