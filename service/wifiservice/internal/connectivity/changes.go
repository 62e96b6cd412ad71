package connectivity

import (
	"github.com/wifistack/wifistack/service/wifiservice/internal/configmanager"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/statemachine/clientmode"
)

// HandleNetworksChanged is for a change in the suggestions. Those of saved networks are noticed unaided.
// It starts no scan for a phone that is awake and disconnected: the new network waits for the next periodic one.
func (m *Manager) HandleNetworksChanged() {
	switch {
	case !m.running():
	case !m.screenOn && !m.pno.refresh.Pending():
		m.pno.refresh.Reset(pnoRefreshDelay)
	case m.screenOn && m.phase == clientmode.Connected:
		// Android chooses anew between its schedules for one network and for several, which by default are
		// the same. All that is left of that is a fresh start.
		m.startConnectivityScan(onSchedule, "networks changed")
	}
}

type networkListener struct {
	configmanager.BaseListener
	m *Manager
}

func (l networkListener) OnNetworkAdded(*network.Config)   { l.m.HandleNetworksChanged() }
func (l networkListener) OnNetworkEnabled(*network.Config) { l.m.HandleNetworksChanged() }

func (l networkListener) OnNetworkPermanentlyDisabled(*network.Config, network.DisableReason) {
	l.m.HandleNetworksChanged()
}

func (l networkListener) OnNetworkUpdated(c, _ *network.Config, credentialChanged bool) {
	if credentialChanged {
		l.m.Blocklist.HandleNetworkRemoved(c.SSID)
	}
	l.m.HandleNetworksChanged()
}

func (l networkListener) OnNetworkRemoved(c *network.Config) {
	// A suggestion's network comes and goes with Wi-Fi, and keeps its record.
	if c.Origin != network.Suggestion {
		l.m.Card.RemoveNetwork(c.SSID)
	}
	l.m.HandleNetworksChanged()
}
