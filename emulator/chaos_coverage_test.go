package emulator_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"reflect"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/goccy/go-yaml"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

// neverDrawn has patterns for what chaos leaves out, with the reasons. A pattern begins with the profile.
var neverDrawn = map[string]string{
	`expect: |wait|shell/fails`: "they only look on, and chaos has its own checks",
	`/version|/steps`:           "they are the file's, not the world's",
	`(drop|delay|corrupt)/frame=|nl80211/(command|errno)=`: "they are drawn from the product's own lists, " +
		"which are too long for each to come up in the usual seeds",
	` (80|160) MHz on 2`: "that band is too narrow",
	`approve/ssid_hex`:   "the saved networks' names are text",
	`^(5\.1|13) .*(approve|decline|airplane|detect_conflicts|android=15|wifi_hal)`: "only Android 15 has them",
	`^5\.1 .*wificond`: "5.1 has none",
	`^15 .*netd`:       "Android 15 has none",
	`mode AP.?VLAN`:    "it needs stations of its own; TestRandomRequests has them",
}

// draws is what one seed has drawn.
type draws struct {
	steps []worldfile.Step
	// offered has the mishaps and the modes that it could have drawn, and names those that it did.
	offered, names map[string]bool
}

func newDraws() *draws { return &draws{offered: map[string]bool{}, names: map[string]bool{}} }

func (d *draws) step(action worldfile.Action) {
	d.steps = append(d.steps, worldfile.Step{Action: action})
}

func (d *draws) mishap(mishap func()) { d.names[mishapName(mishap)] = true }

func (d *draws) offer(mishaps []func()) {
	for _, mishap := range mishaps {
		d.offered[mishapName(mishap)] = true
	}
}

func mishapName(mishap func()) string {
	_, name, _ := strings.Cut(runtime.FuncForPC(reflect.ValueOf(mishap).Pointer()).Name(), "_test.")
	return "mishap " + strings.TrimSuffix(name, "-fm")
}

// tally counts the seeds that drew each thing.
type tally struct {
	sync.Mutex
	seeds   int
	offered map[string]bool
	counts  map[string]int
}

func (all *tally) add(t *testing.T, c *chaos) {
	for _, router := range c.own() {
		ap := router.AccessPoint()
		c.drawn.names[channelName(ap.Frequency.Band(), ap.Width)] = true
	}
	desc := c.desc
	desc.Steps = c.drawn.steps
	var file any
	require.NoError(t, yaml.Unmarshal(desc.Format(), &file))
	worldSchema().visit("", file, func(name string) { c.drawn.names[name] = true })
	all.Lock()
	defer all.Unlock()
	all.seeds++
	maps.Copy(all.offered, c.drawn.offered)
	for name := range c.drawn.names {
		all.counts[name]++
	}
}

func channelName(band dot11.Band, width int) string { return fmt.Sprintf("%d MHz on %s", width, band) }

// hasEverything wants each mishap, each mode that the kernel advertises, a router
// to join at each width on each band, and each key, keyword and step of world files.
func (all *tally) hasEverything(t *testing.T, android worldfile.Android) {
	wanted := slices.Concat(slices.Collect(maps.Keys(all.offered)), worldSchema().names(""))
	for _, band := range []dot11.Band{dot11.Band2GHz, dot11.Band5GHz, dot11.Band6GHz} {
		for _, width := range []int{20, 40, 80, 160} {
			wanted = append(wanted, channelName(band, width))
		}
	}
	slices.Sort(wanted)
	for _, name := range slices.Compact(wanted) {
		excused := slices.ContainsFunc(slices.Collect(maps.Keys(neverDrawn)), func(pattern string) bool {
			return regexp.MustCompile(pattern).MatchString(string(android) + " " + name)
		})
		assert.True(t, excused || all.counts[name] > 0, "no seed draws %s: add it, or excuse it in neverDrawn", name)
	}
}

// keySchema is a part of the schema that the parser of world files generates.
type keySchema struct {
	Title      string
	Enum       []json.RawMessage
	Properties map[string]keySchema
	Items      *keySchema
	OneOf      []keySchema
}

var worldSchema = sync.OnceValue(func() (s keySchema) {
	text, err := os.ReadFile("../docs/world.schema.json")
	if err == nil {
		err = json.Unmarshal(text, &s)
	}
	if err != nil {
		panic(err)
	}
	return s
})

// keywords leaves out the values that are other spellings, as numbers or as booleans.
func (s keySchema) keywords() (words []string) {
	for _, value := range s.Enum {
		var word string
		if json.Unmarshal(value, &word) == nil {
			words = append(words, word)
		}
	}
	return words
}

// names lists all that a file can have, like "an access point/hidden" and "an access point/security=wep".
func (s keySchema) names(place string) (names []string) {
	for _, word := range s.keywords() {
		names = append(names, place+"="+word)
	}
	for key, value := range s.Properties {
		names = append(append(names, s.Title+"/"+key), value.names(s.Title+"/"+key)...)
	}
	if s.Items != nil {
		names = append(names, s.Items.names(place)...)
	}
	for _, kind := range s.OneOf {
		names = append(names, kind.names(place)...)
	}
	return names
}

// visit reports those of the names that a part of a file has.
func (s keySchema) visit(place string, value any, found func(name string)) {
	switch value := value.(type) {
	case []any:
		for _, item := range value {
			if s.Items != nil {
				s.Items.visit(place, item, found)
			}
		}
	case map[string]any:
		if at := slices.IndexFunc(s.OneOf, func(kind keySchema) bool { return kind.isStep(value) }); at >= 0 {
			s = s.OneOf[at]
		}
		for key, inner := range value {
			found(s.Title + "/" + key)
			s.Properties[key].visit(s.Title+"/"+key, inner, found)
		}
	case bool: // as a switch is written
		found(place + map[bool]string{true: "=on", false: "=off"}[value])
	default:
		found(fmt.Sprint(place, "=", value))
	}
}

// isStep goes by the title, which is like "move" or "fault: drop".
func (s keySchema) isStep(step map[string]any) bool {
	key, variant, _ := strings.Cut(s.Title, ": ")
	value, has := step[key]
	return has && (variant == "" || value == variant)
}
