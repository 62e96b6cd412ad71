package connectivitytest

import (
	"fmt"
	"net/netip"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	aidl "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
)

// Bearer stands for the Wi-Fi service, and notes what it hears.
type Bearer struct {
	Loop *sim.Loop
	// Requests are those that it was asked to bring up.
	Requests []aidl.RequestID
	heard    []string
}

// NewBearer returns a bearer with a thread in p.
func NewBearer(p *sim.Process) *Bearer {
	b := &Bearer{Loop: p.NewLoop()}
	p.Go("WifiHandlerThread", b.Loop.Run)
	return b
}

// Heard returns what has come since the last call.
func (b *Bearer) Heard() (news []string) {
	news, b.heard = b.heard, nil
	return news
}

func (b *Bearer) hear(format string, args ...any) {
	b.heard = append(b.heard, fmt.Sprintf(format, args...))
}

// OnValidationStatus implements [aidl.AgentListener].
func (b *Bearer) OnValidationStatus(valid bool, redirectURL string) {
	switch {
	case valid:
		b.hear("valid")
	case redirectURL != "":
		b.hear("portal %s", redirectURL)
	default:
		b.hear("invalid")
	}
}

// OnNetworkUnwanted implements [aidl.AgentListener].
func (b *Bearer) OnNetworkUnwanted() { b.hear("unwanted") }

// OnSaveAcceptUnvalidated implements [aidl.AgentListener].
func (b *Bearer) OnSaveAcceptUnvalidated(accept bool) { b.hear("save %t", accept) }

// OnAutomaticReconnectDisabled implements [aidl.AgentListener].
func (b *Bearer) OnAutomaticReconnectDisabled() { b.hear("no reconnect") }

// OnNetworkRequested implements [aidl.Provider].
func (b *Bearer) OnNetworkRequested(id aidl.RequestID, specifier wifi.NetworkSpecifier, _ sim.UID) {
	b.Requests = append(b.Requests, id)
	b.hear("requested %s", specifier.SSID)
}

// OnNetworkRequestWithdrawn implements [aidl.Provider].
func (b *Bearer) OnNetworkRequestWithdrawn(_ aidl.RequestID, why string) {
	b.hear("withdrawn: %s", why)
}

// Home returns an unmetered Wi-Fi network that is meant for the internet.
func Home() aidl.AgentConfig {
	gateway := netip.MustParseAddr("10.1.0.1")
	return aidl.AgentConfig{
		Capabilities: aidl.NetworkCapabilities{
			Transports:   aidl.TransportWifi,
			Capabilities: aidl.Internet | aidl.NotMetered | aidl.NotRestricted | aidl.Trusted | aidl.NotVPN,
			Wifi:         wifi.Info{SSID: "Home", BSSID: dot11.MAC{2, 0, 0, 1, 0, 1}, MAC: dot11.MAC{2, 0, 0, 2, 0, 1}},
		},
		LinkProperties: aidl.LinkProperties{
			Interface: "wlan0", Address: netip.MustParsePrefix("10.1.0.2/16"),
			Gateway: gateway, DNS: []netip.Addr{gateway},
		},
	}
}

// Subject is a registry under test.
type Subject struct {
	aidl.Registry
	Process *sim.Process
	// Request has an app ask for a network.
	Request func(wifi.NetworkSpecifier)
}

// Factory returns a registry whose networks have that uplink.
type Factory func(t *testing.T, uplink Uplink) Subject

// moment is enough for a round of probes that are answered, and too little for a second.
const moment = 500 * time.Millisecond

// Conformance checks what a bearer relies on.
func Conformance(t *testing.T, factory Factory) {
	t.Helper()
	for _, c := range []struct {
		name, verdict string
		uplink        Uplink
		internet      aidl.Capability
		found         aidl.Capability
	}{
		{"a network with internet is validated", "valid", Online, aidl.Internet, aidl.Validated},
		{"a portal is reported with its page", "portal " + PortalURL, Portal, aidl.Internet, aidl.CaptivePortal},
		{"a bearer cannot claim validation", "invalid", NoRoute, aidl.Internet | aidl.Validated, 0},
		{"a local network is not probed", "valid", NoRoute, 0, aidl.Validated},
	} {
		t.Run(c.name, func(t *testing.T) {
			s, config := factory(t, c.uplink), Home()
			bearer := NewBearer(s.Process)
			config.Capabilities.Capabilities = c.internet
			agent := s.RegisterAgent(bearer.Loop, config, bearer)
			s.Process.Sleep(moment)
			agent.MarkConnected()
			assert.Empty(t, bearer.Heard(), "before it was connected, or inside the call")
			s.Process.Sleep(moment)
			assert.Equal(t, []string{c.verdict}, bearer.Heard())
			assert.Equal(t, c.found, agent.Capabilities().Capabilities&(aidl.Validated|aidl.CaptivePortal))
		})
	}
	t.Run("nothing is heard after Unregister", func(t *testing.T) { silenceAfterUnregister(t, factory(t, Online)) })
	t.Run("a request is withdrawn once", func(t *testing.T) { withdrawnOnce(t, factory(t, Online)) })
}

func silenceAfterUnregister(t *testing.T, s Subject) {
	t.Helper()
	bearer := NewBearer(s.Process)
	first := s.RegisterAgent(bearer.Loop, Home(), bearer)
	first.MarkConnected()
	first.Unregister()
	second := s.RegisterAgent(bearer.Loop, Home(), bearer)
	second.Unregister()
	second.MarkConnected()
	s.Process.Sleep(time.Minute)
	assert.Empty(t, bearer.Heard())
	assert.Equal(t, []aidl.Network{100, 101}, []aidl.Network{first.Network(), second.Network()})
}

func withdrawnOnce(t *testing.T, s Subject) {
	t.Helper()
	bearer := NewBearer(s.Process)
	s.RegisterProvider(bearer.Loop, bearer)
	s.Request(wifi.NetworkSpecifier{SSID: "Camera"})
	s.Process.Sleep(moment)
	for _, id := range bearer.Requests {
		s.DeclareUnfulfillable(id, wifi.RequestFailedNotFound, "not found")
		s.DeclareUnfulfillable(id, wifi.RequestFailedNotFound, "again")
	}
	s.Process.Sleep(moment)
	assert.Equal(t, []string{"requested Camera", "withdrawn: not found"}, bearer.Heard())
}
