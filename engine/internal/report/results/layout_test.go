package results

import (
	"slices"
	"testing"
)

func TestSampleKeepsBothEnds(t *testing.T) {
	if got := Sample([]int{0, 1, 2, 3, 4, 5, 6, 7, 8}, 3); !slices.Equal(got, []int{0, 4, 8}) {
		t.Errorf("got %v", got)
	}
}
