package simulate

import (
	"fmt"
	"strings"
	"testing"
)

func TestRangeRatesAreHeldAgainstTheRanges(t *testing.T) {
	const sensor = "sensor=[{name='r',measures=['range','bearing','range_rate'],std=[1,0.01,1]," +
		"coverage=[[0,1000],['-180 deg','180 deg'],[-50,50]]}]"
	for rate, isReversed := range map[int]bool{20: false, -20: true, 0: false} {
		rows := "time,range,bearing,doppler"
		for k := range 12 {
			rows += fmt.Sprintf("|%d,%d,0.5,%d", k, 100+20*k, rate)
		}
		_, warnings := looksOf(t, rows, ownTimes, sensor)
		if strings.Contains(warnings, `against the sign of "doppler"`) != isReversed {
			t.Errorf("a rate of %d gives %q", rate, warnings)
		}
	}
}
