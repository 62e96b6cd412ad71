// Package netdtest runs netd with a fake hostapd, over a fake link.
package netdtest

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/kernel/netdev/netdevtest"
	"github.com/wifistack/wifistack/native/netd"
	"github.com/wifistack/wifistack/sim"
)

// Platform is what lies below netd.
type Platform struct {
	// Hub is what the host's wlan0 is plugged into. Plug in a client too.
	Hub netdevtest.Hub
	// HostapdConfig is the file that the fake hostapd read last.
	HostapdConfig string
	// HostapdError, if set, keeps the fake hostapd from starting.
	HostapdError error
	// Config is the argument for [netd.Start].
	Config netd.Config
}

// NewPlatform gives host a wlan0.
func NewPlatform(tb testing.TB, host *sim.Host) *Platform {
	tb.Helper()
	p, interfaces := &Platform{}, &netdev.Namespace{}
	p.Hub.Plug(tb, host.Kernel(), interfaces)
	p.Config = netd.Config{Interfaces: interfaces, IP: inet.New(host.Kernel(), interfaces), StartHostapd: p.startHostapd}
	return p
}

// Start runs netd in a new process of host.
func (p *Platform) Start(tb testing.TB, host *sim.Host) {
	tb.Helper()
	require.NoError(tb, netd.Start(host.Spawn("netd", 0), p.Config))
}

func (p *Platform) startHostapd(daemon *sim.Process, configPath string) error {
	text, err := daemon.Host().Files().ReadFile(configPath)
	if err != nil {
		return err
	}
	p.HostapdConfig = string(text)
	return p.HostapdError
}
