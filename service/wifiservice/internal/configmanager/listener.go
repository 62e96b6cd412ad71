package configmanager

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
)

// Listener is WifiConfigManager.OnNetworkUpdateListener. It is called once a change is complete, for ephemeral
// networks too, and may call the manager. Embed [BaseListener] for the methods that are of no interest.
type Listener interface {
	OnNetworkAdded(c *network.Config)
	OnNetworkUpdated(c, old *network.Config, credentialChanged bool)
	OnNetworkRemoved(c *network.Config)
	OnNetworkEnabled(c *network.Config)
	OnNetworkTemporarilyDisabled(c *network.Config, reason network.DisableReason)
	OnNetworkPermanentlyDisabled(c *network.Config, reason network.DisableReason)
	// OnConnectChoiceSet names the networks over which the user has chosen another.
	OnConnectChoiceSet(networks []*network.Config, choice network.Key, rssi dot11.DBm)
	OnConnectChoiceRemoved(choice network.Key)
	// OnConfiguredNetworksChanged is for each change that Android tells apps of, in the broadcast of that name.
	OnConfiguredNetworksChanged(c *network.Config, reason ChangeReason)
}

// ChangeReason is WifiManager.CHANGE_REASON_*.
type ChangeReason int32

// The reasons.
const (
	ChangeAdded ChangeReason = iota
	ChangeRemoved
	ChangeConfig
)

// BaseListener ignores everything.
type BaseListener struct{}

// OnNetworkAdded implements [Listener].
func (BaseListener) OnNetworkAdded(*network.Config) {}

// OnNetworkUpdated implements [Listener].
func (BaseListener) OnNetworkUpdated(_, _ *network.Config, _ bool) {}

// OnNetworkRemoved implements [Listener].
func (BaseListener) OnNetworkRemoved(*network.Config) {}

// OnNetworkEnabled implements [Listener].
func (BaseListener) OnNetworkEnabled(*network.Config) {}

// OnNetworkTemporarilyDisabled implements [Listener].
func (BaseListener) OnNetworkTemporarilyDisabled(*network.Config, network.DisableReason) {}

// OnNetworkPermanentlyDisabled implements [Listener].
func (BaseListener) OnNetworkPermanentlyDisabled(*network.Config, network.DisableReason) {}

// OnConnectChoiceSet implements [Listener].
func (BaseListener) OnConnectChoiceSet([]*network.Config, network.Key, dot11.DBm) {}

// OnConnectChoiceRemoved implements [Listener].
func (BaseListener) OnConnectChoiceRemoved(network.Key) {}

// OnConfiguredNetworksChanged implements [Listener].
func (BaseListener) OnConfiguredNetworksChanged(*network.Config, ChangeReason) {}

type listeners []Listener

// AddOnNetworkUpdateListener adds a listener, after those that there are.
func (m *Manager) AddOnNetworkUpdateListener(l Listener) { m.listeners = append(m.listeners, l) }

func (ls listeners) changed(c *network.Config, reason ChangeReason) {
	for _, l := range ls {
		l.OnConfiguredNetworksChanged(c, reason)
	}
}

// statusChanged reports a network that has left the state it was in.
func (ls listeners) statusChanged(c *network.Config, was network.State) {
	state, reason := c.Status.State, c.Status.Reason
	if state == was {
		return
	}
	for _, l := range ls {
		switch state {
		case network.Enabled:
			l.OnNetworkEnabled(c)
		case network.TemporarilyDisabled:
			l.OnNetworkTemporarilyDisabled(c, reason)
		case network.PermanentlyDisabled:
			l.OnNetworkPermanentlyDisabled(c, reason)
		}
	}
	ls.changed(c, ChangeConfig)
}
