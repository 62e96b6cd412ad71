package wifitest

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/wifistack/wifistack/internal/stepnames"
	"github.com/wifistack/wifistack/sim/trace"
)

// vocabulary is what a trace can hold beyond the stack's own steps. It tells a
// step that did not happen from a pattern that nothing could ever fit.
type vocabulary struct {
	steps   map[stepnames.Step]bool
	devices map[string]bool
}

func newVocabulary(points []*trace.Point) vocabulary {
	v := vocabulary{steps: map[stepnames.Step]bool{}, devices: map[string]bool{}}
	for _, point := range points {
		v.steps[stepnames.Step{Layer: point.Layer, Name: point.Name}] = true
	}
	return v
}

func (v vocabulary) learn(e trace.Event) {
	v.steps[stepnames.Step{Layer: e.Layer, Name: e.Name}], v.devices[e.Device] = true, true
}

func (v vocabulary) learnAll(events []trace.Event) {
	for _, e := range events {
		v.learn(e)
	}
}

// checkDevice returns an error for a device that the trace has never had.
func (v vocabulary) checkDevice(device string) error {
	if device == "" || v.devices[device] {
		return nil
	}
	return fmt.Errorf("no device is named %q%s", device, suggest(device, slices.Collect(maps.Keys(v.devices))))
}

// checkPoint returns an error if no point has a pattern's layer and name.
func (v vocabulary) checkPoint(pattern Step) error {
	var layers, names, homes []string
	for _, layer := range trace.Layers() {
		layers = append(layers, string(layer))
	}
	for _, step := range slices.AppendSeq(stepnames.All(), maps.Keys(v.steps)) {
		layers, names = append(layers, string(step.Layer)), append(names, step.Name)
		if step.Name == pattern.Name {
			homes = append(homes, string(step.Layer))
		}
	}
	switch layer := string(pattern.Layer); {
	case layer != "" && !slices.Contains(layers, layer):
		return fmt.Errorf("no layer is named %q%s", layer, suggest(layer, layers))
	case pattern.Name == "":
	case len(homes) == 0:
		return fmt.Errorf("no step is named %q%s If it is your own layer's, list its point in Config.Points",
			pattern.Name, suggest(pattern.Name, names))
	case layer != "" && !slices.Contains(homes, layer):
		slices.Sort(homes)
		return fmt.Errorf("the step %q is in the layer %s, not %s",
			pattern.Name, strings.Join(slices.Compact(homes), " or "), layer)
	}
	return nil
}

// suggest offers the nearest name. A method that is typed without its class counts as one slip away.
func suggest(typed string, names []string) string {
	if len(names) == 0 {
		return "."
	}
	distance := func(name string) int {
		typed, name := strings.ToLower(typed), strings.ToLower(name)
		method := name[strings.LastIndexAny(name, ".:")+1:]
		return min(levenshtein.ComputeDistance(typed, name), levenshtein.ComputeDistance(typed, method)+1)
	}
	slices.Sort(names)
	nearest := slices.MinFunc(names, func(a, b string) int { return distance(a) - distance(b) })
	return fmt.Sprintf(": did you mean %q?", nearest)
}
