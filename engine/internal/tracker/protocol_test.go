package tracker

import (
	"reflect"
	"strings"
	"testing"

	"trajbench/model"
)

var wrongReplies = map[string]string{
	`hello`:                  "not one JSON object",
	`{"step":2}`:             `needs "step" and "tracks"`,
	`{"step":1,"tracks":[]}`: "for step 1, not 2",
	`{"step":2,"tracks":[{"start":1,"states":[[1,2]]}]}`:           "one state for each step",
	`{"step":2,"tracks":[{"start":2,"states":[[[1,2]]]}]}`:         "list of lists",
	`{"step":2,"tracks":[{"start":1,"states":[1,2,3,4]}]}`:         "one state for each step",
	`{"step":2,"tracks":{"start":2,"pd":83,"states":[1,2]}}`:       "pd is 83",
	`{"step":2,"tracks":{"start":2,"weight":-5,"states":[1,2]}}`:   "weight is -5",
	`{"step":2,"tracks":[{"start":2,"states":[[1,2,3]]}]}`:         "3 values",
	`{"step":2,"tracks":[{"start":2,"states":[[1,null]]}]}`:        "finite",
	`{"step":2,"tracks":[{"start":2,"states":[[1,-Infinity]]}]}`:   "finite",
	`{"step":2,"tracks":[{"start":1,"states":[[1,2],[1,2,3,4]]}]}`: "must all have",
}

func TestWrongRepliesAreNamed(t *testing.T) {
	for line, want := range wrongReplies {
		if _, err := parseReply([]byte(line), 2, [2]int{2, 4}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q", line, err, want)
		}
	}
}

func TestRepliesAsJSONEncodeWritesThem(t *testing.T) {
	for line, want := range map[string]model.Points{
		`{"step":2,"tracks":{"start":1,"states":[[1,2],[3,4]]}}`:      {Dim: 2, Data: []float64{1, 2, 3, 4}},
		`{"step":2,"tracks":[{"start":2,"pd":[],"states":[1,2e0]}]}`:  {Dim: 2, Data: []float64{1, 2}},
		`{"step":2,"tracks":{"start":1,"states":[5,6]}}`:              {Dim: 1, Data: []float64{5, 6}},
		`{"step":2,"tracks":{"start":2,"weight":null,"states":-7.5}}`: {Dim: 1, Data: []float64{-7.5}},
	} {
		if got, err := parseReply([]byte(line), 2, [2]int{1, 2}); err != nil || !reflect.DeepEqual(got[0].States, want) {
			t.Errorf("%s gives %v, %v", line, got, err)
		}
	}
}

func FuzzParseReply(f *testing.F) {
	f.Add(`{"step":2,"tracks":[{"start":1,"weight":0.5,"pd":0.9,"states":[[1,2],[3,4]]}]}`)
	for line := range wrongReplies {
		f.Add(line)
	}
	f.Fuzz(func(t *testing.T, line string) {
		estimate, _ := parseReply([]byte(line), 2, [2]int{2, 4})
		for _, e := range estimate {
			if e.Start < 1 || e.End() != 2 || e.States.Dim != 2 && e.States.Dim != 4 {
				t.Fatalf("accepted %+v", e)
			}
		}
	})
}
