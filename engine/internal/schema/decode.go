package schema

import (
	"cmp"
	_ "embed"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/BurntSushi/toml"

	"trajbench/engine/internal/input"
	"trajbench/engine/internal/tree"
	"trajbench/filters"
	"trajbench/model"
)

// The values of a field's form tag. That of a schedule is the key of its values, such as "pd".
const (
	formAngle = "angle" // an angle or a turn rate, in radians or as text
	formMixed = "mixed" // a list of which the models make some components angles; its table embeds written
	formText  = "text"  // text, for which a number or a date may stand without quotes

	// formForeign is that of a registered kind's options. Only the kind knows which are angles.
	formForeign = "foreign"
)

var decoder = tree.Decoder{Suggest: suggestKey}

func init() { decoder.Rewrite = rewrite }

// Decode stores a TOML value in what dst points to. Errors name it by the given key.
func Decode(dst, v any, key string) error { return decoder.Decode(dst, "", v, key) }

// rewrite reads the forms that are ours: schedules, sensors, times, angles as text, and a column's number.
func rewrite(into reflect.Type, form string, v any, key string) (any, error) {
	text, isText := v.(string)
	switch {
	case into == reflect.TypeFor[model.Schedule]():
		return final(decodeSchedule(form, v, key))
	case into == reflect.TypeFor[Sensors]():
		return final(decodeSensors(v, key))
	case into == reflect.TypeFor[Heading]():
		return final(decodeHeading(v, key))
	case into == reflect.TypeFor[Times]():
		return final(decodeTimes(v, key))
	case into.Kind() == reflect.Float64 && isText:
		return decodeAngle(form, text, key)
	case into.Kind() == reflect.String && form == formText:
		switch v.(type) {
		case int64, float64, time.Time:
			return tree.Format(v), nil
		}
	}
	return v, nil
}

func final[T any](v T, err error) (any, error) { return tree.Final{Value: v}, err }

// decodeAngle reads text that stands for a number. Where no angle may be, it leaves the text for the decoder to refuse.
func decodeAngle(form, text, key string) (any, error) {
	radians, ok := parseAngle(text)
	switch {
	case ok && (form == formAngle || form == formMixed || form == formForeign):
		return radians, nil
	case form == formAngle:
		return nil, tree.WrongType(key, text, `a number of radians, or text such as "2 deg"`)
	case form == formMixed:
		return nil, tree.WrongType(key, text, `a finite number, or for an angle text such as "2 deg"`)
	}
	return text, nil
}

// suggestKey looks for the key in other tables, and then for a near spelling.
func suggestKey(table, name string, known []string) string {
	if strings.Contains(table, ".options") || strings.Contains(table, "assumed_") {
		return input.Suggest(name, known)
	}
	config := reflect.TypeFor[Config]()
	if slices.Contains(tree.Keys(config), name) || name == "extends" && table != "" {
		return fmt.Sprintf("%s belongs at the top of the file, above the first [table]", name)
	}
	if table == "" {
		known = append(known, "extends", "sweep", "add_filter")
	}
	for field := range config.Fields() {
		if field.Name == "Sensors" {
			field.Type = field.Type.Elem()
		}
		if field.Type.Kind() == reflect.Struct && slices.Contains(tree.Keys(field.Type), name) {
			return fmt.Sprintf("did you mean %q?", tree.Join(field.Tag.Get("toml"), name))
		}
	}
	if best := input.Closest(name, known); best != "" {
		return fmt.Sprintf("did you mean %q?", tree.Join(table, best))
	}
	return input.Suggest(name, known)
}

// decodeSchedule reads a number, or changes such as [{ from = 1, pd = 0.9 }], where name is "pd".
func decodeSchedule(name string, v any, key string) (model.Schedule, error) {
	list, ok := v.([]any)
	if !ok {
		s := model.Constant(0)
		return s, Decode(&s[0].Value, v, key)
	}
	if name == formForeign {
		name = scheduleWord(list)
	}
	form := fmt.Sprintf("a number, or a list such as [{ from = 1, %s = 0.9 }, { from = 50, %s = 0.5 }]", name, name)
	if len(list) == 0 {
		return nil, tree.WrongType(key, v, form)
	}
	s := make(model.Schedule, len(list))
	for i, item := range list {
		entry, _ := item.(tree.Table)
		if len(entry) != 2 || entry["from"] == nil || entry[name] == nil {
			return nil, tree.WrongType(key, v, form)
		}
		at := fmt.Sprintf("%s[%d].", key, i+1)
		err := cmp.Or(Decode(&s[i].From, entry["from"], at+"from"), Decode(&s[i].Value, entry[name], at+name))
		if err != nil {
			return nil, err
		}
		if s[i].From < 1 || i > 0 && s[i].From <= s[i-1].From {
			return nil, tree.Errorf(at+"from", "is %d, but steps count from 1 and must rise along the list", s[i].From)
		}
	}
	return s, nil
}

// scheduleWord returns the key under which a list of changes has its values, if that is one of ours.
func scheduleWord(list []any) string {
	for _, item := range list {
		entry, _ := item.(tree.Table)
		for _, name := range []string{"rate", "weight"} {
			if entry[name] != nil {
				return name
			}
		}
	}
	return "pd"
}

// New gives a whole experiment its types, and each filter the tracking table.
func New(t tree.Table) (*Config, error) {
	var c Config
	if err := Decode(&c, t, ""); err != nil {
		return nil, err
	}
	c.Tracking.AllTrajectories = c.Metric.Trajectories == "all"
	c.Tracking.ExactZeros = true
	c.Scenario.setClock(c.Seed)
	_, c.ListsSensors = t["sensor"].([]any)
	c.TrackingGiven, _ = t["tracking"].(tree.Table)
	entries, _ := t["filter"].([]any)
	kinds := Kinds()
	for i, entry := range entries {
		f := &c.Filters[i]
		*f = Filter{Tracking: c.Tracking, Timeout: defaultTimeout, Given: entry.(tree.Table)}
		if err := Decode(f, entry, "filter"); err != nil {
			return nil, err
		}
		f.Traits = traitsOf(kinds, f.Kind)
		f.AssumedMotion = tree.Merge(c.Tracking.AssumedMotion, f.AssumedMotion)
		for _, layer := range []any{c.Tracking.AssumedSensor, f.Given["assumed_sensor"]} {
			if layer != nil {
				f.SensorLayers = append(f.SensorLayers, layer)
			}
		}
		if f.SensorLayers != nil {
			f.AssumedSensor = f.SensorLayers // This form is part of a cell's key.
		}
	}
	return &c, nil
}

// defaultTimeout is the seconds that an external tracker has for one reply.
const defaultTimeout = 30

//go:embed defaults.toml
var defaults string

// Defaults returns, as TOML, the value of every key that has one.
func Defaults() string {
	tracking, _ := toml.Marshal(tree.Table{"tracking": filters.Defaults()})
	return defaults + string(tracking)
}
