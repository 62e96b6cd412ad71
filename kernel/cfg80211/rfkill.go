package cfg80211

import (
	"slices"

	"github.com/wifistack/wifistack/kernel/rfkill"
	"github.com/wifistack/wifistack/sim/trace"
)

var pointRfkill = &trace.Point{
	Layer: trace.Cfg80211, Dir: trace.Down, Name: "cfg80211_shutdown_all_interfaces",
	Source: "linux: net/wireless/core.c",
	Doc: "The radio's switch has been turned off, as for a flight. Its interfaces go down, and cannot come up " +
		"until the switch allows it.",
}

// Rfkill returns the kernel's radio switches. Each radio has one.
func (c *Core) Rfkill() *rfkill.Core { return &c.rfkill }

// Switch returns the radio's switch. While that is blocked, bringing an interface up is ERFKILL.
func (w *Wiphy) Switch() *rfkill.Switch { return w.rfkill }

// Switch is [Wiphy.Switch] for the interface's radio.
func (c control) Switch() *rfkill.Switch { return c.i.wiphy.rfkill }

// switched is a radio as its switch sees it.
type switched struct{ w *Wiphy }

func (s switched) Silence() {
	s.w.core.proc.Trace(pointRfkill, "%s", s.w.name)
	for _, i := range slices.Clone(s.w.interfaces) {
		_ = i.dev.SetUp(false) // going down cannot fail
	}
}
