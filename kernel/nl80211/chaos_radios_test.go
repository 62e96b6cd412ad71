package nl80211_test

import (
	"fmt"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/driver"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/kernel/rfkill"
	"github.com/wifistack/wifistack/sim/air"
	"github.com/wifistack/wifistack/sim/simtest"
)

type chaosRadio struct {
	*driver.Module
	air *air.Radio
}

// versatile is the radio beyond the tables' three. It has two channels and a P2P device.
const versatile = 3

func (c *chaos) boot() {
	host := simtest.NewHost(c.T)
	m := newMachine(c.T, host, air.New(host.Scheduler()))
	for n := range byte(versatile + 1) {
		name := fmt.Sprint("wlan", n)
		radio := m.medium.NewRadio(name, air.Position{})
		config := driver.Config{Core: m.core, Radio: radio, Addr: dot11.MAC{2, 0, 0, 0, n, 0}, Interface: name}
		if n == versatile {
			config.Channels, config.P2PDevice = 2, true
		}
		c.radios = append(c.radios, chaosRadio{driver.New(m.Kernel(), config), radio})
		require.NoError(c, c.radios[n].Load())
	}
	c.e = emulated{newProgram(c.T, host, m.bus), m}
	c.player.kernel = c.e
	c.e.Close()
	c.open()
	c.record()
	c.reached.seeds, c.reached.modes = c.reached.seeds+1, c.radios[versatile].Wiphy().Info().IfTypes
}

// restore puts back the interfaces that the tables begin with.
func (c *chaos) restore() {
	for n, radio := range c.radios {
		if name := fmt.Sprint("wlan", n); c.e.ns.ByName(name) == nil {
			params := cfg80211.InterfaceParams{Name: name, Type: cfg80211.Station}
			_, err := c.e.core.AddInterface(radio.Wiphy().Info().Index, params)
			require.NoError(c, err)
		}
	}
}

func (c *chaos) remove(id cfg80211.WdevID) {
	c.note("remove %d", id)
	require.NoError(c, c.e.Do(linux.NL80211_CMD_DEL_INTERFACE, nlattr.New().U64(linux.NL80211_ATTR_WDEV, uint64(id))))
}

// fault strikes a radio, whatever it is doing.
func (c *chaos) fault() {
	radio := pick(c, c.radios...)
	switch name := radio.air.Name(); c.IntN(4) {
	case 0:
		c.note("hang %s", name) // until the watchdog restarts it
		require.NoError(c, radio.Hang())
	case 1:
		c.note("unload %s, and load it again", name)
		require.NoError(c, radio.Unload())
		_ = radio.Load() // another radio may have taken its interface's name
		if !radio.Loaded() {
			c.remove(c.targetOf(row{target: name}).ID)
			require.NoError(c, radio.Load())
		}
	case 2:
		c.note("move %s to another namespace, and back", name)
		require.NoError(c, c.e.core.MoveWiphy(radio.Wiphy().Info().Index, new(netdev.Namespace)))
		require.NoError(c, c.e.core.MoveWiphy(radio.Wiphy().Info().Index, &c.e.ns))
	default:
		control, err := c.e.core.Control(pick(c, c.e.core.Interfaces()...).ID)
		require.NoError(c, err)
		c.note("block the radio of %s", control.Info().Name)
		block := control.(interface{ Switch() *rfkill.Switch }).Switch()
		block.SetBlocked(true)
		block.SetBlocked(false)
	}
	c.restore()
}
