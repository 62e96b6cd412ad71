package job

import (
	"errors"
	"slices"

	"github.com/spf13/pflag"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/hal/healthd"
	"github.com/wifistack/wifistack/internal/printable"
)

// Flags are those that belong to some jobs only.
type Flags struct {
	// Compare asks for [CompareRoams] in place of one roam.
	Compare bool

	mode             modeFlag
	security         choiceFlag[dot11.Security]
	uplink           choiceFlag[worldfile.Uplink]
	kill, fast, back bool
	given            func(flag string) bool
}

// Register adds the flags to a set.
func (f *Flags) Register(flags *pflag.FlagSet) {
	f.given = flags.Changed
	f.security.choices = []dot11.Security{
		dot11.Open, dot11.OWE, dot11.WPA2, dot11.WPA3, dot11.WPA2WPA3,
		dot11.Enterprise, dot11.WPA3Enterprise, dot11.WPA2WPA3Enterprise,
	}
	f.uplink.choices = []worldfile.Uplink{
		worldfile.UplinkOnline, worldfile.UplinkPortal, worldfile.UplinkOffline, worldfile.UplinkNoDNS,
	}
	flags.Var(&f.mode, "mode", "for battery: boot into android, charger or recovery mode, and follow healthd")
	flags.BoolVar(&f.kill, "kill", false, "for service: then kill its process, and follow the death notice")
	flags.Var(&f.security, "security", "for connect and roam: make the network open, wpa2, wpa3, enterprise, ...")
	flags.BoolVar(&f.fast, "fast-transition", false, "for connect and roam: give the network 802.11r")
	flags.Var(&f.uplink, "uplink", "for connect: make the uplink online, portal, offline or no-dns")
	flags.BoolVar(&f.back, "back", false, "for roam: follow the way back, to a router whose keys are cached")
	flags.BoolVar(&f.Compare, "compare", false, "for roam: print how long data stops with each way of making keys")
}

func (f *Flags) variation() Variation {
	v := Variation{Security: f.security.value, Uplink: f.uplink.value}
	if f.given("fast-transition") {
		v.FastTransition = &f.fast
	}
	return v
}

// choiceFlag is one of some words, or empty.
type choiceFlag[T ~string] struct {
	value   T
	choices []T
}

func (c *choiceFlag[T]) Type() string   { return "kind" }
func (c *choiceFlag[T]) String() string { return string(c.value) }

func (c *choiceFlag[T]) Set(text string) error {
	if !slices.Contains(c.choices, T(text)) {
		return errors.New("expected " + printable.Alternatives(c.choices))
	}
	c.value = T(text)
	return nil
}

// modeFlag is the value of --mode.
type modeFlag struct{ mode *healthd.Mode }

func (m *modeFlag) Type() string { return "mode" }

func (m *modeFlag) String() string {
	if m.mode == nil {
		return ""
	}
	return m.mode.String()
}

func (m *modeFlag) Set(text string) error {
	for _, mode := range []healthd.Mode{healthd.Android, healthd.Charger, healthd.Recovery} {
		if text == mode.String() {
			m.mode = &mode
			return nil
		}
	}
	return errors.New("expected android, charger or recovery")
}
