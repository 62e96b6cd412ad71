package worldfile

import (
	"maps"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/wifistack/wifistack/dot11"
)

// maxSpan keeps sums of times far from overflowing.
const maxSpan = 366 * 24 * time.Hour

// role is what a name stands for, in the words of error messages.
type role string

const (
	aPhone    role = "phone"
	aRouter   role = "access point"
	aRadio    role = "command's radio"
	eitherOne role = "phone or access point"
)

// completeSteps checks the steps of a world whose other defaults are filled in,
// following the access points that they add and remove, and names those added.
func (w World) completeSteps() ([]Step, *Error) {
	if len(w.Steps) == 0 {
		return w.Steps, nil
	}
	c := w.check()
	c.roles = map[string]role{}
	for _, ap := range w.AccessPoints {
		c.roles[ap.Name] = aRouter
	}
	for _, device := range w.Devices {
		c.roles[device.Name] = aPhone
	}
	steps, taken := w.Steps, newIdentities(w)
	for i := 0; i < len(steps) && c.err == nil; i++ {
		if add, ok := steps[i].Action.(Add); ok {
			if add.AccessPoint.Name == "" {
				add.AccessPoint.Name = taken.newName(nameFromSSID(add.AccessPoint.SSID), "-")
			}
			steps[i].Action, taken.names[strings.ToLower(add.AccessPoint.Name)] = add, true
		}
		if path := indexPath("steps", i); reflect.ValueOf(steps[i].Action).Kind() != reflect.Struct {
			c.fail(path, "", "the step needs an action, and as a value, not a pointer")
		} else {
			steps[i].Action.check(c, path)
		}
	}
	return steps, c.err
}

// refer checks a name that a step uses. For a phone it may be empty.
func (c *checker) refer(path, key, name string, want role) {
	switch found := c.roleOf(name); {
	case name == "" && want != aPhone:
		c.fail(path, key, "expected the name of the %s", want)
	case c.roles == nil: // only the running world knows
	case name == "":
		if len(c.world.Devices) == 0 {
			c.fail(path, key, "this step needs a phone, and the world has none")
		}
	case found == aRadio && !c.world.CommandRadios:
		c.fail(path, key, "no %s has the name %s; if it is a command's radio, play this file with "+
			"wifistack exec --world FILE -- COMMAND", want, quote(name))
	case found == "" && want == eitherOne && c.world.CommandRadios:
		c.failUnknown(path, key, name, want, firstRadio)
	case found == "":
		c.failUnknown(path, key, name, want)
	case want != eitherOne && found != want:
		c.fail(path, key, "expected the name of the %s, but %s names the %s", want, quote(name), found)
	}
}

func (c *checker) referIfSet(path, key, name string, want role) {
	if name != "" {
		c.refer(path, key, name, want)
	}
}

// failUnknown suggests the nearest name, from the wanted kind's and from others that would do.
func (c *checker) failUnknown(path, key, typed string, want role, others ...string) {
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(c.roles)), func(name string) bool {
		return want != eitherOne && c.roles[name] != want
	})
	names = append(names, others...)
	advice := ""
	if len(names) > 0 {
		advice = ": did you mean " + quote(nearest(strings.ToLower(typed), names)) + "?"
	}
	c.fail(path, key, "no %s has the name %s at this step%s", want, quote(typed), advice)
}

// nextBSSID returns the address that the running world gives an access point that is added without one.
func (c *checker) nextBSSID() dot11.MAC {
	for {
		c.lastDefault++
		address := defaultAddress(accessPointBlock, c.lastDefault)
		if owner, taken := c.addresses[address]; !taken || c.removed[owner] {
			return address
		}
	}
}

// release forgets an access point, with its address and its part in colocation.
func (c *checker) release(name string) {
	host := c.routers[name].Colocated
	c.announced[host] = max(c.announced[host]-1, 0)
	delete(c.announced, name)
	delete(c.routers, name)
	c.lastDefault = 0
}

func (c *checker) span(path, key string, d time.Duration) {
	if d < 0 || d > maxSpan {
		c.fail(path, key, "expected a time of up to a year, found %s", d)
	}
}

func (c *checker) fraction(path, key string, f float64) {
	if inRange := f >= 0 && f <= 1; !inRange {
		c.fail(path, key, "expected %s, found %v", fractionSummary, f)
	}
}
