package datafile

import "testing"

func TestHeightsThatMayBeFeet(t *testing.T) {
	const onEarth = "k,id,lat,lon,alt\n"
	check(t, []example{
		{"ADS-B", truth("k,hex,lat,lon,alt_baro\n1,a,50,1,9000"), plain, want{warns: "alt_baro|feet|-units alt=ft"}},
		{"answered", truth("k,hex,lat,lon,alt_baro\n1,a,50,1,9000"), Options{Units: keyed("alt=ft")},
			want{holds: "1: 0,0,2743.2"}},
		{"steps of 25", truth(onEarth + series("#,a,50,1,#025", 1, 5)), plain, want{warns: "steps of 25"}},
		{"metres", truth(onEarth + series("#,a,50,1,#021", 1, 5)), plain, want{}},
		{"other file", pair("k,id,x,y,z\n1,a,1,1,100", "k,id,x,y,z\n1,a,1,1,328"), plain,
			want{warns: "result|-estimate-units z=ft"}},
	})
}

func TestOwnTimesAreHeldAgainstTheExperiment(t *testing.T) {
	for text, words := range map[string]string{
		"time,x\n" + series("#00,1", 1, 4):     "scenario.dt|time=ms",
		"time,x\n" + series("#00000,1", 1, 4):  "time=us",
		"time,x\n" + series("0.000#,1", 1, 4):  "time=h",
		"time [s],x\n" + series("#00,1", 1, 4): "",
		"time,x\n" + series("#,1", 1, 4):       "",
	} {
		var warnings string
		tables, err := Load(Options{OwnTimes: true}, collect(&warnings), scans(text)...)
		if err != nil {
			t.Fatal(err)
		}
		tables[0].CheckInterval(1)
		checkWords(t, "warning", warnings, words)
	}
}
