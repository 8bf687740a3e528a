package cli_test

import (
	"testing"

	"trajbench/engine/internal/clitest"
)

func TestMain(m *testing.M) {
	clitest.CollectLess()
	m.Run()
}
