package experiment

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"trajbench/engine/internal/input"
	"trajbench/model"
)

// keyError is a problem with one key. The loader adds where the key was set.
type keyError struct{ key, problem string }

func (e *keyError) Error() string { return e.key + ": " + e.problem }

func keyErrorf(key, format string, args ...any) error {
	return &keyError{key, fmt.Sprintf(format, args...)}
}

func wrongType(key string, v any, want string) error {
	return keyErrorf(key, "is %s, but must be %s", input.Clip(Format(v)), want)
}

// decode stores a TOML value in dst. It is stricter than the TOML library's
// decoder, which folds case and lets NaN through, and its errors name the full
// key with array indices.
func decode(dst reflect.Value, v any, key string) error {
	if dst.Type() == reflect.TypeFor[model.Schedule]() || dst.Type() == reflect.TypeFor[Weight]() {
		return decodeSchedule(dst, v, key)
	}
	switch dst.Kind() {
	case reflect.Pointer:
		dst.Set(reflect.New(dst.Type().Elem()))
		return decode(dst.Elem(), v, key)
	case reflect.Interface:
		dst.Set(reflect.ValueOf(v))
	case reflect.Struct:
		return decodeStruct(dst, v, key)
	case reflect.Map:
		return decodeMap(dst, v, key)
	case reflect.Slice, reflect.Array:
		return decodeList(dst, v, key)
	case reflect.Float64, reflect.Float32:
		f, ok := Number(v)
		if text, isText := v.(string); isText && angleKey.MatchString(key) {
			if f, ok = parseAngle(text); !ok {
				return wrongType(key, v, `a number of radians, or text such as "2 deg"`)
			}
		}
		if !ok || !(math.Abs(f) <= 1e50) {
			return wrongType(key, v, "a finite number (at most 1e50 in size)")
		}
		dst.SetFloat(f)
	case reflect.Int, reflect.Int8, reflect.Int16, reflect.Int32, reflect.Int64:
		i, ok := v.(int64)
		if f, isFloat := v.(float64); isFloat && f == math.Trunc(f) && math.Abs(f) < 1e15 {
			i, ok = int64(f), true
		}
		if !ok || dst.OverflowInt(i) {
			return wrongType(key, v, "a whole number")
		}
		dst.SetInt(i)
	default:
		if strings.Contains(key, "truth_format") && dst.Kind() == reflect.String { // a column or a time may be a number
			switch v.(type) {
			case int64, float64, time.Time:
				v = Format(v)
			}
		}
		if reflect.TypeOf(v).Kind() != dst.Kind() {
			return wrongType(key, v, cmp.Or(map[reflect.Kind]string{reflect.String: "text in quotes", reflect.Bool: "true or false"}[dst.Kind()], "a "+dst.Type().String()+", which a file cannot hold"))
		}
		dst.Set(reflect.ValueOf(v).Convert(dst.Type()))
	}
	return nil
}

const degree = math.Pi / 180

// angleKey matches the numbers that are angles, or turn rates.
var angleKey = regexp.MustCompile(`(bearing_std|turn_rate|turn_std|coverage\[2\]\[\d\]|(state|mean|std)\[5\]|hotspots\[\d+\]\.(mean|std)\[2\])$`)

var angleText = regexp.MustCompile(`^\s*(\S+?)\s*(deg|degrees?|°|mrad|rad)(/s)?\s*$`)

func parseAngle(text string) (radians float64, ok bool) {
	found := angleText.FindStringSubmatch(text)
	if found == nil {
		return 0, false
	}
	v, err := strconv.ParseFloat(found[1], 64)
	return v * cmp.Or(map[string]float64{"rad": 1, "mrad": 1e-3}[found[2]], degree), err == nil
}

func decodeList(dst reflect.Value, v any, key string) error {
	list, ok := v.([]any)
	switch {
	case dst.Kind() == reflect.Array && len(list) != dst.Len():
		return wrongType(key, v, fmt.Sprintf("a list of %d numbers", dst.Len()))
	case !ok && dst.Type().Elem().Kind() == reflect.Struct:
		return wrongType(key, v, fmt.Sprintf("a list of tables: write [[%s]] or %s = [{ … }]", key, key))
	case !ok:
		return wrongType(key, v, "a list in square brackets")
	case dst.Kind() == reflect.Slice:
		dst.Set(reflect.MakeSlice(dst.Type(), len(list), len(list)))
	}
	for i, item := range list {
		if err := decode(dst.Index(i), item, fmt.Sprintf("%s[%d]", key, i+1)); err != nil {
			return err
		}
	}
	return nil
}

func decodeMap(dst reflect.Value, v any, key string) error {
	table, ok := v.(tree)
	if !ok {
		return wrongType(key, v, "a table")
	}
	dst.Set(reflect.MakeMap(dst.Type()))
	for name, item := range table {
		value := reflect.New(dst.Type().Elem()).Elem()
		if err := decode(value, item, join(key, name)); err != nil {
			return err
		}
		dst.SetMapIndex(reflect.ValueOf(name), value)
	}
	return nil
}

// field is a struct field by its key.
type field struct {
	index    []int
	required bool
}

var fieldCache sync.Map

func fieldsOf(t reflect.Type) map[string]field {
	if cached, ok := fieldCache.Load(t); ok {
		return cached.(map[string]field)
	}
	fields := map[string]field{}
	for _, f := range reflect.VisibleFields(t) {
		if name, option, _ := strings.Cut(f.Tag.Get("toml"), ","); name != "" && name != "-" {
			fields[name] = field{f.Index, option == "required"}
		}
	}
	fieldCache.Store(t, fields)
	return fields
}

func decodeStruct(dst reflect.Value, v any, key string) error {
	table, ok := v.(tree)
	if !ok {
		return wrongType(key, v, "a table")
	}
	fields := fieldsOf(dst.Type())
	for _, name := range slices.Sorted(maps.Keys(table)) {
		f, ok := fields[name]
		if !ok {
			return keyErrorf(join(key, input.Clip(name)), "unknown key: %s", suggestKey(key, name, fields))
		}
		if err := decode(dst.FieldByIndex(f.index), table[name], join(key, name)); err != nil {
			return err
		}
	}
	missing := ""
	for name, f := range fields {
		if _, ok := table[name]; f.required && !ok && (missing == "" || name < missing) {
			missing = name
		}
	}
	if missing != "" {
		return keyErrorf(key, "has no %s: add one", missing)
	}
	return nil
}

// suggestKey looks for the key in other tables, and then for a near spelling.
func suggestKey(table, name string, fields map[string]field) string {
	config := reflect.TypeFor[Config]()
	top, here := fieldsOf(config), slices.Sorted(maps.Keys(fields))
	if strings.Contains(table, ".options") || strings.Contains(table, "assumed_") {
		return input.Suggest(name, here)
	}
	if _, ok := top[name]; ok && !strings.Contains(table, "assumed_") || name == "extends" && table != "" {
		return fmt.Sprintf("%s belongs at the top of the file, above the first [table]", name)
	}
	if table == "" {
		here = append(here, "extends", "sweep", "add_filter")
	}
	for _, other := range slices.Sorted(maps.Keys(top)) {
		if t := config.FieldByIndex(top[other].index).Type; t.Kind() == reflect.Struct {
			if _, ok := fieldsOf(t)[name]; ok {
				return fmt.Sprintf("did you mean %q?", join(other, name))
			}
		}
	}
	if best := input.Closest(name, here); best != "" {
		return fmt.Sprintf("did you mean %q?", join(table, best))
	}
	return input.Suggest(name, here)
}

// decodeSchedule reads a number, or changes such as [{ from = 1, pd = 0.9 }].
func decodeSchedule(dst reflect.Value, v any, key string) error {
	name := "pd"
	if strings.HasSuffix(key, "rate") {
		name = "rate"
	} else if strings.HasSuffix(key, "weight") {
		name = "weight"
	}
	list, ok := v.([]any)
	if !ok {
		s := model.Constant(0)
		dst.Set(reflect.ValueOf(s).Convert(dst.Type()))
		return decode(reflect.ValueOf(&s[0].Value).Elem(), v, key)
	}
	form := fmt.Sprintf("a number, or a list such as [{ from = 1, %s = 0.9 }, { from = 50, %s = 0.5 }]", name, name)
	s := make(model.Schedule, len(list))
	if len(list) == 0 {
		return wrongType(key, v, form)
	}
	for i, item := range list {
		entry, _ := item.(tree)
		if len(entry) != 2 || entry["from"] == nil || entry[name] == nil {
			return wrongType(key, v, form)
		}
		at := fmt.Sprintf("%s[%d].", key, i+1)
		if err := decode(reflect.ValueOf(&s[i].From).Elem(), entry["from"], at+"from"); err != nil {
			return err
		}
		if err := decode(reflect.ValueOf(&s[i].Value).Elem(), entry[name], at+name); err != nil {
			return err
		}
		if s[i].From < 1 || i > 0 && s[i].From <= s[i-1].From {
			return keyErrorf(at+"from", "is %d, but steps count from 1 and must rise along the list", s[i].From)
		}
	}
	dst.Set(reflect.ValueOf(s).Convert(dst.Type()))
	return nil
}

// decodeConfig gives a tree its types, and each filter the tracking table.
func decodeConfig(t tree) (*Config, error) {
	var c Config
	if err := decode(reflect.ValueOf(&c).Elem(), t, ""); err != nil {
		return nil, err
	}
	if c.Tracking.AllTrajectories = c.Metric.Trajectories == "all"; c.Metric.Trajectories == "alive" {
		c.Metric.Trajectories = ""
	}
	c.trackingGiven, _ = t["tracking"].(tree)
	entries, _ := t["filter"].([]any)
	for i, entry := range entries {
		c.Filters[i] = Filter{Tracking: c.Tracking, Timeout: defaultTimeout}
		if err := decode(reflect.ValueOf(&c.Filters[i]).Elem(), entry, "filter"); err != nil {
			return nil, err
		}
		f := &c.Filters[i]
		f.given, f.AssumedMotion, f.AssumedSensor = entry.(tree), merge(c.Tracking.AssumedMotion, f.AssumedMotion), merge(c.Tracking.AssumedSensor, f.AssumedSensor)
	}
	return &c, nil
}

// defaultTimeout is the seconds that an external tracker has for one reply.
const defaultTimeout = 30
