package endtoend

import "trajbench/engine/internal/clitest"

// Short names for the helpers that nearly every test uses.

type record = clitest.Record

var (
	contains    = clitest.Contains
	copyOf      = clitest.CopyOf
	expect      = clitest.Expect
	keepsTables = clitest.KeepsTables
	long        = clitest.Long
	parseCSV    = clitest.ParseCSV
	read        = clitest.Read
	reference   = clitest.Reference
	sameTables  = clitest.SameTables
	succeed     = clitest.Succeed
	summarise   = clitest.Summarise
	write       = clitest.Write
)

func must[T any](v T, err error) T { return clitest.Must(v, err) }
