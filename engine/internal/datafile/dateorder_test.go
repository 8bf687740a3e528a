package datafile

import "testing"

func TestDatesWithTheYearLast(t *testing.T) {
	daily, june := Options{StepLength: day}, want{holds: "1: 1 2", says: "2023-06-12"}
	check(t, []example{
		{"day first", truth(timeX + "12/06/2023 00:00:00,a,1\n13/06/2023 00:00:00,a,2"), daily, june},
		{"month first", truth(timeX + "6/12/2023 00:00,a,1\n6/13/2023 00:00,a,2"), daily, june},
		{"points", truth(timeX + "12.06.2023 00:00:00,a,1\n13.06.2023 00:00:00,a,2"), daily, june},
		{"two columns", truth("date,time,id,x\n12/06/2023,00:00:00,a,1\n13/06/2023,00:00:00,a,2"), daily, june},
		{"either", truth(timeX + "11/06/2023,a,1\n12/06/2023,a,2"), daily, want{fails: "one reading"}},
		{"both", truth(timeX + "13/06/2023,a,1\n06/14/2023,a,2"), daily, want{fails: "one reading"}},
	})
}
