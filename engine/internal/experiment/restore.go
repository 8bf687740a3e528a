package experiment

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/BurntSushi/toml"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/tree"
)

// Restore reads the resolved text of a stored experiment, with its cells' keys
// and passes, and the number of corrections that its program knew. It needs no other file.
func Restore(name, text string, keys []cell.Key, passes []int, corrections int) (*Experiment, error) {
	s, err := parse(name, "", text)
	if err != nil {
		return nil, err
	}
	s.followMove()
	e := combine([]source{s}, input.Quiet)
	e.corrections = corrections
	if err := e.expand(); err != nil {
		return nil, err
	}
	if len(keys) != len(e.Cells) || len(passes) != len(keys) {
		return nil, input.Errorf("%s lists %d cells, but its experiment has %d: run the experiment again", name, len(keys), len(e.Cells))
	}
	for i := range e.Cells {
		e.Cells[i].Key, e.Cells[i].Pass = keys[i], passes[i]
	}
	return e, nil
}

// Outdated names the corrections to its measures that the results of a restored experiment lack.
func (e *Experiment) Outdated() []string {
	return cell.MeasuresCorrectedSince(e.Measures, e.corrections)
}

// OutdatedIn is Outdated for one measure.
func (e *Experiment) OutdatedIn(m *measure.Measure) []string {
	return cell.MeasuresCorrectedSince([]measure.Request{{Measure: m}}, e.corrections)
}

// Afresh returns a restored experiment with the keys and the Inputs that its files have now.
func (e *Experiment) Afresh() (*Experiment, error) {
	fresh := combine(e.sources[1:], input.Quiet)
	if err := fresh.expand(); err != nil {
		return nil, err
	}
	return fresh, fresh.identify(input.Quiet)
}

// Rekey gives the cells of a restored experiment the keys that this program would,
// where their files still match the given inputs. Any other cell keeps its key.
// It returns for each cell the corrections that concern it, after the first so many.
func (e *Experiment) Rekey(inputs map[string]string, known int) (corrected [][]string) {
	corrected = make([][]string, len(e.Cells))
	stored, usesFiles := slices.Clone(e.Cells), make([]bool, len(e.Cells))
	for point := range e.Points() {
		s, err := e.Setup(point)
		if err != nil {
			continue
		}
		keyer := cell.NewKeyer(s)
		for filter, f := range s.Filters {
			index := point*len(s.Filters) + filter
			if f.Traits.Registered() {
				continue // Its runs belong to the program that made them.
			}
			if _, err := e.identifyCell(&e.Cells[index], s, keyer); err == nil {
				corrected[index] = cell.CorrectedSince(s, filter, known)
				usesFiles[index] = s.Recording != nil || f.Traits.StartsProgram || f.Traits.Offline
			}
		}
	}
	changed := !e.SameFiles(inputs)
	for i := range e.Cells {
		if changed && usesFiles[i] {
			e.Cells[i] = stored[i]
		}
	}
	return corrected
}

// Resolved returns the whole experiment as one file that needs no other.
func (e *Experiment) Resolved() string { return render(e.values, e.Sweep) }

// harmless are keys that never make an experiment another one.
var harmless = []string{"runs", "precision", "description", "metric.average", "metric.steps"}

// Differences describes how the experiment differs from an earlier one, given
// that one's resolved text and inputs.
func (e *Experiment) Differences(resolved string, inputs map[string]string) (lines []string) {
	before, after := map[string]string{}, map[string]string{}
	for text, out := range map[*string]map[string]string{&resolved: before, new(e.Resolved()): after} {
		var t tree.Table
		_, _ = toml.Decode(*text, &t) // what does not parse shows as unset
		tree.Flatten("", tree.Normalise(t), out)
	}
	keys := maps.Clone(before)
	maps.Copy(keys, after)
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		if a, b := before[key], after[key]; a != b && !slices.Contains(harmless, key) {
			lines = append(lines, key+" was "+orUnset(a)+", and is now "+orUnset(b))
		}
	}
	for _, path := range slices.Sorted(maps.Keys(inputs)) {
		if now, ok := e.Inputs[path]; ok && now != inputs[path] {
			lines = append(lines, "the file "+path+" has changed")
		} else if !ok && len(lines) == 0 {
			lines = append(lines, "the file "+path+" is no longer used")
		}
	}
	for _, path := range slices.Sorted(maps.Keys(e.Inputs)) {
		if inputs[path] == "" && len(lines) <= 1 {
			lines = append(lines, "the file "+path+" is newly used")
		}
	}
	const most = 8
	if len(lines) > most {
		lines = append(lines[:most], "and "+strconv.Itoa(len(lines)-most)+" more")
	}
	return lines
}

func orUnset(s string) string {
	if s == "" {
		return "unset"
	}
	return input.Clip(s)
}

// render writes a document in the style of the shipped files: short lines for
// arrays of tables, and the sweep last and in its order.
func render(t tree.Table, sweep []Axis) string {
	var head, lists, tables strings.Builder
	for _, key := range slices.Sorted(maps.Keys(t)) {
		switch v := t[key].(type) {
		case tree.Table:
			fmt.Fprintf(&tables, "\n[%s]\n", tree.FormatKey(key))
			for _, inner := range slices.Sorted(maps.Keys(v)) {
				fmt.Fprintf(&tables, "%s = %s\n", tree.FormatKey(inner), tree.Format(v[inner]))
			}
		case []any:
			fmt.Fprintf(&lists, "\n%s = [\n", tree.FormatKey(key))
			for _, item := range v {
				fmt.Fprintf(&lists, "  %s,\n", tree.Format(item))
			}
			lists.WriteString("]\n")
		default:
			fmt.Fprintf(&head, "%s = %s\n", tree.FormatKey(key), tree.Format(v))
		}
	}
	if len(sweep) > 0 {
		tables.WriteString("\n[sweep]\n")
	}
	for _, a := range sweep {
		fmt.Fprintf(&tables, "%s = %s\n", tree.FormatKey(a.Key), tree.Format(a.Values))
	}
	return head.String() + lists.String() + tables.String()
}
