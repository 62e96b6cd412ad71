//go:build !js

package ipclient_test

import (
	"strings"
	"testing"
	"time"

	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/native/netd/dnsmasq"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine/clientmode"
	"github.com/wifistack/wifistack/statemachine/ipclient"
	"github.com/wifistack/wifistack/statemachine/ipclient/ipclienttest"
)

var _ clientmode.IPClient = (*ipclient.Client)(nil)

func TestClientConforms(t *testing.T) {
	ipclienttest.TestClient(t,
		func(t *testing.T, p *sim.Process, network *ipclienttest.Network, c ipclient.Callbacks) ipclienttest.Client {
			return ipclient.New(p, newLAN(t, p, network).stack, "wlan0", c)
		})
}

func TestAddressCarriesTrafficUntilStop(t *testing.T) {
	p := joined(t, "Lab")
	_, err := p.stack.Ping(gateway, 1, time.Second)
	require.NoError(t, err)
	p.Stop()
	p.expect(moment, "")
	assert.Empty(t, p.addr())
}

func TestMissingInterfaceFailsAtOnce(t *testing.T) {
	p := newPhone(t)
	p.dev.Unregister()
	p.start("Lab")
	p.expect(moment, "failure")
	var dump strings.Builder
	p.Dump(&dump)
	assert.Contains(t, dump.String(), "last failure: interface wlan0: no such device")
}

func TestInterfaceMayBeRemovedAndMadeAgain(t *testing.T) {
	p := joined(t, "Lab")
	p.dev.Unregister()
	p.expect(moment, "failure")
	assert.Zero(t, p.results)

	p.dev = p.hub.Plug(t, p.proc.Host().Kernel(), &p.ns)
	p.start("Lab")
	p.expect(moment, "success")
	assert.Equal(t, "10.1.0.3/16", p.addr())
}

func TestNewHardwareAddressIsUsed(t *testing.T) {
	p := joined(t, "Lab")
	p.Stop()
	random := dot11.MAC{6, 1, 2, 3, 4, 5}
	require.NoError(t, p.dev.SetUp(false))
	require.NoError(t, p.dev.SetAddr(random))
	require.NoError(t, p.dev.SetUp(true))
	p.start("Other")
	p.expect(moment, "success")
	dhcp, arp := p.take()
	assert.EqualValues(t, random[:], dhcp[0].dhcp.ClientHWAddr)
	assert.Equal(t, random[:], arp[0].arp.SourceHwAddress)
}

func TestSuccessorTakesOverAtOnceFromAClientThatShutDown(t *testing.T) {
	p := joined(t, "Lab")
	p.Shutdown()
	p.Client = ipclient.New(p.proc, p.stack, "wlan0", p)
	p.start("Lab")
	p.expect(moment, "success")
	assert.Equal(t, "10.1.0.2/16", p.addr())
}

func TestRoamAnnouncesTheAddressAndProbesFiveAndThreeTimes(t *testing.T) {
	p := joined(t, "Lab")
	p.network.DeadGateway = true
	p.dev.SetCarrier(false) // which empties the kernel's table of neighbours
	p.dev.SetCarrier(true)
	began := p.proc.Now()
	p.UpdateLayer2Information(secondAP)
	p.expect(time.Minute, "lost")

	_, arp := p.take()
	require.Len(t, arp, 1+5+3)
	assert.Equal(t, dot11.Broadcast(), arp[0].to)
	assert.EqualValues(t, layers.ARPReply, arp[0].arp.Operation)
	assert.Equal(t, arp[0].arp.SourceProtAddress, arp[0].arp.DstProtAddress)
	for n, probe := range arp[1:] {
		assert.Equal(t, time.Duration(n)*750*time.Millisecond, probe.at-began)
		assert.Equal(t, n < 5, probe.to == p.router.MAC(), n)
	}
}

func TestStaleGatewayGetsTenAndThreeProbesFromTraffic(t *testing.T) {
	p := joined(t, "Lab")
	p.ConfirmConfiguration()
	p.expect(10*time.Minute, "")
	p.take()
	p.network.DeadGateway = true
	_, err := p.stack.Ping(gateway, 1, moment)
	require.NoError(t, err)
	assert.Len(t, p.sent, 2, "the ping goes to the stale entry, beside the first probe")
	p.expect(time.Minute, "lost")
	_, arp := p.take()
	assert.Len(t, arp, 10+3)
}

func TestGatewayWithAnotherHardwareAddressIsLostOnlyAfterARoam(t *testing.T) {
	p := joined(t, "Lab")
	p.router.SetVirtualMAC(dot11.MAC{2, 9, 9, 9, 9, 1})
	p.ConfirmConfiguration()
	p.expect(time.Minute, "")

	p.router.SetVirtualMAC(dot11.MAC{2, 9, 9, 9, 9, 2})
	p.UpdateLayer2Information(secondAP)
	p.expect(4*time.Second, "lost")
}

func TestCarriersNetworkRefreshesItsLeaseAfterARoam(t *testing.T) {
	p := joined(t, "KT WiFi")
	p.UpdateLayer2Information(secondAP)
	p.expect(time.Minute, "")
	dhcp, arp := p.take()
	require.Len(t, dhcp, 1)
	assert.Equal(t, dot11.Broadcast(), dhcp[0].to)
	assert.Equal(t, "10.1.0.2", dhcp[0].dhcp.ClientIPAddr.String())
	assert.Len(t, arp, 1, "only the announcement")

	p.serve("10.2.0.1/16", dnsmasq.Config{})
	p.UpdateLayer2Information(firstAP)
	p.expect(time.Minute, "lost")
	assert.Empty(t, p.addr())
}

func TestEveryTransitionIsInTheDiagrams(t *testing.T) {
	p := joined(t, "Lab")
	p.network.DeadDHCP = true
	p.expect(2*time.Hour, "failure")
	drawn := map[string]bool{}
	for _, diagram := range ipclient.Diagrams() {
		for _, state := range diagram.States {
			drawn[diagram.Machine+"."+string(state.Name)] = true
		}
	}
	var path []string
	for _, e := range p.proc.Scheduler().Recorder().Events() {
		if e.State != nil {
			assert.True(t, drawn[e.State.Machine+"."+e.State.To], e.State)
			path = append(path, strings.TrimSuffix(e.State.To, "State"))
		}
	}
	assert.Equal(t, "ClearingIpAddresses Running WaitBeforeObtainingConfiguration ObtainingConfiguration DhcpInit "+
		"DhcpRequesting ConfiguringInterface DhcpBound WaitBeforeRenewal DhcpRenewing DhcpRebinding Stopped "+
		"Stopping Stopped", strings.Join(path, " "))
}
