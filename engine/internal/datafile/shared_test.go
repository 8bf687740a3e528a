package datafile

import "testing"

func TestAFlagForOneFileOrBoth(t *testing.T) {
	const (
		seconds = timeX + "1,a,1\n2,a,2"
		millis  = timeX + "1000,a,1\n2000,a,2"
		classes = "k,id,x,class\n1,a,1,car\n1,b,2,bus"
		kinds   = "k,id,x,kind\n1,a,1,7\n1,b,2,8"
	)
	inMs, cars := Options{StepLength: 1, Units: keyed("time=ms")}, Options{Select: keyed("class=car")}
	own := func(a, b string, f File) []File {
		f.Path, f.Role, f.Data = "result", Estimate, []byte(b)
		return append(truth(a), f)
	}
	check(t, []example{
		{"epochs", pair(timeX+"1600000000,a,1\n1600000001,a,2", timeX+"1600000000000,a,1\n1600000001000,a,2"), inMs,
			want{holds: "1: 1 2 & 1: 1 2", warns: "truth|result alone"}},
		{"one in ms", pair(seconds, millis), Options{OwnTimes: true, Units: inMs.Units},
			want{warns: "both files|-estimate-units time=ms"}},
		{"both in ms", pair(millis, millis), inMs, want{holds: "1: 1 2 & 1: 1 2"}},
		{"own unit", own(seconds, millis, File{Units: keyed("time=ms")}), bySecond, want{holds: "1: 1 2 & 1: 1 2"}},
		{"idle unit", own(seconds, seconds, File{Units: keyed("alt=ft")}), plain, want{fails: "-estimate-units alt=ft"}},
		{"one in km", pair(stepX+"1,a,2", stepX+"1,a,2000"), Options{Units: keyed("x=km")},
			want{warns: "-truth-units x=km"}},
		{"one thinned", pair(classes, kinds), cars, want{warns: "result has no column|-estimate-select"}},
		{"both thinned", own(classes, kinds, File{Select: keyed("kind=7")}), cars, want{holds: "1: 1 & 1: 1"}},
		{"idle selection", own(classes, kinds, File{Select: keyed("sort=7")}), plain, want{fails: "no effect"}},
		{"one run", pair(stepX+"1,a,1", "run,k,id,x\n1,1,a,1\n2,1,a,2"), Options{Select: keyed("run=2")},
			want{holds: "1: 1 & 1: 2"}},
		{"own mark", own(stepX+"1,a,1.5", "k;id;x\n1;a;1.000,5", File{Decimal: "comma"}), plain,
			want{holds: "1: 1.5 & 1: 1000.5"}},
	})
}
