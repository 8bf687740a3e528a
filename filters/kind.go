package filters

import (
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"
)

// Kind describes one kind of filter.
type Kind struct {
	Name    string // lower-case letters, digits and hyphens
	Summary string // one line, for trajbench list

	// Settings lists the keys of an experiment's tracking table that the kind
	// reads, such as "L", "survival" and "assumed_pd". Giving it any other is a warning.
	Settings []string

	// Options is nil, or a struct that holds the defaults of the kind's own
	// options. The toml tag of each field is its key in a filter entry's options.
	Options any

	// Windowed promises that New returns a Windowed filter, so that one pass can
	// serve every L of a sweep.
	Windowed bool

	// EstimatesEnded promises that the filter honours Settings.AllTrajectories.
	// For any other kind, the harness keeps ended tracks as they were last reported.
	EstimatesEnded bool

	// Fuses promises that New reads Model.Observers and Model.Dynamics, and returns a
	// Fuser. Any other kind is given only models of one still sensor on an even clock.
	Fuses bool

	// New makes a filter from a checked model and settings, and from options of
	// the type of Options. It may be called from several goroutines at once.
	New func(m Model, s Settings, options any) (Filter, error)

	registered bool
	parts      parts // of a built-in kind
}

// Registered reports whether the kind came from Register, and is not built in.
func (k Kind) Registered() bool { return k.registered }

// Family names a built-in kind's recursion: tphd, tcphd, tpmb, tpmbm, lmb, glmb,
// jipda or gnn. It is empty for any other kind.
func (k Kind) Family() string { return k.parts.family }

// Detection names a built-in kind's model of pD: told, beta or history. It is
// empty for any other kind.
func (k Kind) Detection() string { return k.parts.detection }

// Reads reports whether a filter of this kind, with these settings, reads a key
// of the tracking table.
func (k Kind) Reads(key string, s *Settings) bool {
	if k.registered {
		return k.declares(key) || slices.Contains([]string{"assumed_motion", "assumed_sensor", "assumed_births"}, key)
	}
	row := findRow(key)
	return k.declares(key) && (row == nil || row.when == nil || row.when(k.parts, s))
}

func (k Kind) declares(key string) bool { return slices.Contains(k.Settings, key) }

var registry struct {
	sync.RWMutex
	kinds []Kind
}

var kindName = regexp.MustCompile(`^[a-z][a-z0-9-]{0,39}$`)

// Register adds a kind, which New, Kinds and the command line then have. Call
// it before cli.Main. To stay clear of kinds that trajbench may gain, start the
// name with a prefix of your own.
func Register(k Kind) error {
	registry.Lock()
	defer registry.Unlock()
	named := func(other Kind) bool { return other.Name == k.Name }
	switch {
	case !kindName.MatchString(k.Name):
		return fmt.Errorf("filters: %q cannot name a kind: use up to 40 lower-case letters, digits and hyphens, a letter first", k.Name)
	case k.Name == "oracle", k.Name == "external", slices.ContainsFunc(builtIn, named), slices.ContainsFunc(registry.kinds, named):
		return fmt.Errorf("filters: there is already a kind %q: choose another name", k.Name)
	case k.New == nil:
		return fmt.Errorf("filters: the kind %q needs a New function", k.Name)
	}
	if err := checkOptions(k.Options); err != nil {
		return fmt.Errorf("filters: the Options of the kind %q %w", k.Name, err)
	}
	var known []string
	for _, row := range settingRows {
		known = append(known, row.key)
	}
	for _, key := range k.Settings {
		if !slices.Contains(known, key) {
			return fmt.Errorf("filters: the kind %q lists %q in its Settings: use keys from %s", k.Name, key, strings.Join(known, ", "))
		}
	}
	k.Settings, k.registered = slices.Clone(k.Settings), true
	registry.kinds = append(registry.kinds, k)
	return nil
}

func checkOptions(options any) error {
	if options == nil {
		return nil
	}
	t := reflect.TypeOf(options)
	if t.Kind() != reflect.Struct {
		return fmt.Errorf("are a %v, but must be a struct", t)
	}
	for field := range t.Fields() {
		if _, tagged := field.Tag.Lookup("toml"); tagged != field.IsExported() && !field.Anonymous {
			return fmt.Errorf("have the field %s: export each option, and tag it with its key, as in `toml:\"gate\"`", field.Name)
		}
	}
	return nil
}

// Kinds returns the kinds that New accepts.
func Kinds() []Kind {
	registry.RLock()
	defer registry.RUnlock()
	return slices.Concat(builtIn, registry.kinds)
}

// New returns a filter of the named kind, with its default options. A wrong
// setting is a *SettingError.
func New(kind string, m Model, s Settings) (Filter, error) {
	k, err := findKind(kind)
	if err != nil {
		return nil, err
	}
	if err := s.Check(kind); err != nil {
		return nil, err
	}
	if err := m.Check(); err != nil {
		return nil, err
	}
	if !k.Fuses && (m.Sensors != nil || m.Dynamics != nil) {
		return nil, fmt.Errorf("filters: the kind %q takes no Sensors and no Dynamics: give it one Sensor and a Motion", kind)
	}
	return k.New(m, s, k.Options)
}

func findKind(name string) (Kind, error) {
	var names []string
	for _, k := range Kinds() {
		if k.Name == name {
			return k, nil
		}
		names = append(names, k.Name)
	}
	return Kind{}, fmt.Errorf("filters: no kind %q: use one of %s", name, strings.Join(names, ", "))
}
