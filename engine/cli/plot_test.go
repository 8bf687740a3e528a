package cli

import "testing"

func TestTheDefaultWidthFitsAColumnOfIEEEtran(t *testing.T) {
	const column = 21 * 12 / 72.27 // 21 picas, in inches
	if spare := column - columnWidth/72.0; spare < 0 || spare > 0.01 {
		t.Errorf("the column has %v inches to spare", spare)
	}
}
