package nl80211_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/nl80211"
	"github.com/wifistack/wifistack/sim/air"
)

// reach is what the seeds have got to, between them.
type reach struct {
	seeds, joins int
	modes        []cfg80211.IfType // that the radios advertise
	succeeded    map[string]int
	// sent and served count the requests to an interface that was up.
	sent   map[modeCommand]int
	served map[cfg80211.IfType]int
}

type modeCommand struct {
	mode    cfg80211.IfType
	command string
}

func newReach() *reach {
	return &reach{succeeded: map[string]int{}, sent: map[modeCommand]int{}, served: map[cfg80211.IfType]int{}}
}

func (r *reach) count(command string, target cfg80211.InterfaceInfo, ok bool) {
	if ok {
		r.succeeded[command]++
	}
	if target.Up {
		r.sent[modeCommand{target.Type, command}]++
	}
	if target.Up && ok {
		r.served[target.Type]++
	}
}

// commandNames lists all that the family serves, as the tables write them.
func commandNames() (names []string) {
	for _, command := range nl80211.Commands() {
		if command.Do {
			names = append(names, command.Name)
		}
		if command.Dump {
			names = append(names, command.Name+"*")
		}
	}
	return names
}

func (r *reach) isEverything(t *testing.T) {
	assert.NotZero(t, r.joins, "the runs are too wild to reach a link")
	for _, command := range commandNames() {
		// Only a program outside the world can name another namespace, so chaos.fault moves the radios.
		assert.True(t, r.succeeded[command] > 0 || command == "SET_WIPHY_NETNS", "%s never succeeds", command)
		for _, mode := range r.modes {
			assert.True(t, r.sent[modeCommand{mode, command}] > 0, "no %s that is up gets %s", mode, command)
		}
	}
	for _, mode := range r.modes {
		assert.NotZero(t, r.served[mode], "a %s refuses all", mode)
	}
}

// leavesNothing takes away the socket, the interfaces and the radios. After each of the
// last two, the kernel must hold no more than one that has never been used.
func (c *chaos) leavesNothing() {
	unused := &chaos{T: c.T, reached: newReach()}
	unused.boot()
	c.e.Close()
	c.e.sleep(time.Second)
	for what := range c.census() {
		assert.NotContains(c, what, "owner in ", "after its socket has closed: "+what)
	}
	c.open()
	if c.IntN(2) == 0 { // or else the radios go from under the interfaces
		c.removeInterfaces()
		unused.removeInterfaces()
		c.holdsNoMoreThan(unused, "with no interfaces")
	}
	c.removeRadios()
	unused.removeRadios()
	c.holdsNoMoreThan(unused, "with no radios")
}

func (c *chaos) removeInterfaces() {
	for _, info := range c.e.core.Interfaces() {
		c.remove(info.ID)
	}
	c.staysSilent()
}

func (c *chaos) removeRadios() {
	for _, radio := range c.radios {
		require.NoError(c, radio.Unload())
	}
	c.e.Close()
	c.staysSilent()
}

func (c *chaos) staysSilent() {
	c.stopRecording()
	c.e.sleep(time.Second)
	defer c.e.medium.Tap(func(tx air.Transmission) {
		assert.Same(c, c.echo, tx.Sender, "a radio without interfaces sent % x", tx.Bytes)
	})()
	c.e.sleep(time.Hour) // past the 30 minutes after radar
}

func (c *chaos) holdsNoMoreThan(unused *chaos, when string) {
	allowed := unused.census()
	for what, count := range c.census() {
		assert.LessOrEqual(c, count, allowed[what], "%s, %s", what, when)
	}
}

// census counts the kernel's tasks, timers and sockets, and the length of each list and table that it can reach.
// Those have its stations, keys, channels and registrations, and the air's listeners.
func (c *chaos) census() map[string]int {
	held := c.e.Kernel().Holdings()
	w := walker{seen: map[visit]bool{}, counts: map[string]int{
		"tasks": len(held.Tasks), "timers": held.Timers, "sockets": held.Sockets,
	}}
	w.walk("machine", reflect.ValueOf(c.e.machine))
	w.walk("radios", reflect.ValueOf(c.radios))
	for _, radio := range c.radios {
		if radio.air.Freq() != 0 || radio.air.Surveying() != 0 {
			w.counts["tuned radios"]++
		}
	}
	return w.counts
}

// kept are the fields that rightly outlast what filled them.
var kept = []string{
	"cfg80211.Core.law",      // the country stays
	"cfg80211.dfs.findings",  // in Europe, so does a channel's check
	"cfg80211.Wiphy.table",   // as in Linux, until a later scan finds its entries too old
	"driver.survey.channels", // one entry for each channel
	"air.Radio.spare",        // entries to use again
	"air.index.found",        // the last search's
}

type walker struct {
	seen   map[visit]bool
	counts map[string]int
	path   []string // the fields that lead here
}

type visit struct {
	at   uintptr
	kind reflect.Type
}

// walk counts what is in v, which lies in the field with that name.
func (w walker) walk(name string, v reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer:
		if at := (visit{v.Pointer(), v.Type()}); !v.IsNil() && !w.seen[at] {
			w.seen[at] = true
			w.counts[name]++
			w.walk(name, v.Elem())
		}
	case reflect.Interface:
		w.walk(name, v.Elem())
	case reflect.Struct:
		w.walkFields(v)
	case reflect.Slice:
		if v.Type().Elem().Kind() == reflect.Uint8 {
			return
		}
		if !strings.HasPrefix(name, "ring.Buffer") { // whose length is its capacity
			w.counts[name] += v.Len()
		}
		fallthrough
	case reflect.Array:
		for n := range v.Len() {
			w.walk(name, v.Index(n))
		}
	case reflect.Map:
		w.counts[name] += v.Len()
		for _, value := range v.Seq2() {
			w.walk(name, value)
		}
	default:
		if v.IsValid() && v.Type() == reflect.TypeFor[cfg80211.Owner]() && !v.IsZero() {
			w.counts["owner in "+strings.Join(w.path, " > ")]++
		}
	}
}

// walkFields keeps to the kernel, the driver and the air.
func (w walker) walkFields(v reflect.Value) {
	path := v.Type().PkgPath()
	if !strings.Contains(path, "/wifistack/") || strings.HasSuffix(path, "/sim") || strings.HasSuffix(path, "/trace") {
		return
	}
	for n := range v.NumField() {
		if name := v.Type().String() + "." + v.Type().Field(n).Name; !slices.Contains(kept, name) {
			walker{w.seen, w.counts, append(w.path, name)}.walk(name, v.Field(n))
		}
	}
}
