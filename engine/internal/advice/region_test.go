package advice_test

import (
	"strings"
	"testing"
)

func TestARegionThatDeathOutsideIgnoresIsNamed(t *testing.T) {
	const usual, dies = "scenario.region=[[-2000,2000],[0,2000]] ", "scenario.death_outside=true "
	const radar = "sensor=[{name='a',measures=['range','bearing'],std=[9,0.01],coverage=[[0,3000],[0,3]]}] "
	for sets, want := range map[string]bool{
		usual + dies + radar: true,
		usual + dies:         false,
		usual + radar:        false,
		dies + radar + "scenario.region=[[-2000,2000],[0,2001]]": false,
	} {
		if said := warningsOf(t, strings.Fields(sets)...); strings.Contains(said, "death_outside") != want {
			t.Errorf("%s gives %q", sets, said)
		}
	}
}
