package ipclienttest

import (
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/simtest"
	"github.com/wifistack/wifistack/statemachine/ipclient"
)

// Factory returns a client in p whose link leads to network.
type Factory func(t *testing.T, p *sim.Process, network *Network, callbacks ipclient.Callbacks) Client

// subject is a client, and a caller that notes its callbacks.
type subject struct {
	Client
	Network
	t       *testing.T
	proc    *sim.Process
	asleep  bool // it does not answer OnPreDhcpAction
	heard   []string
	results wifi.DhcpInfo
}

func (s *subject) OnPreDhcpAction() {
	s.heard = append(s.heard, "pre")
	if !s.asleep {
		s.CompletedPreDhcpAction()
	}
}

func (s *subject) OnNewDhcpResults(results wifi.DhcpInfo) {
	s.heard, s.results = append(s.heard, "results"), results
}

func (s *subject) OnPostDhcpAction()      { s.heard = append(s.heard, "post") }
func (s *subject) OnProvisioningSuccess() { s.heard = append(s.heard, "success") }
func (s *subject) OnProvisioningFailure() { s.heard = append(s.heard, "failure") }

func (s *subject) OnReachabilityFailure(reason ipclient.LossReason) {
	s.heard = append(s.heard, string(reason))
}

// expect lets time pass, and checks the callbacks that came meanwhile.
func (s *subject) expect(within time.Duration, callbacks string) {
	s.t.Helper()
	s.proc.Sleep(within)
	require.Equal(s.t, callbacks, strings.Join(s.heard, " "))
	s.heard = nil
}

const (
	moment  = 100 * time.Millisecond
	joining = "pre post results success"
)

func (s *subject) start() {
	s.StartProvisioning(ipclient.Provisioning{SSID: "Lab", BSSID: dot11.MAC{2, 0, 0, 0, 1, 1}})
}

func (s *subject) join() {
	s.t.Helper()
	s.start()
	s.expect(moment, joining)
}

func (s *subject) roam() { s.UpdateLayer2Information(dot11.MAC{2, 0, 0, 0, 1, 2}) }

// TestClient checks the behaviour that ClientModeImpl relies on.
func TestClient(t *testing.T, factory Factory) {
	run := func(name string, test func(*subject)) {
		t.Run(name, func(t *testing.T) {
			s := &subject{t: t, proc: simtest.NewHost(t).Spawn("system_server", 1000)}
			s.Client = factory(t, s.proc, &s.Network, s)
			test(s)
			s.Shutdown()
			s.start()
			s.expect(moment, "")
			assert.Zero(t, s.proc.Holdings().Timers)
			assert.Empty(t, s.proc.Holdings().Tasks)
		})
	}
	testProvisioning(run)
	testStopping(run)
	testReachability(run)
}

type runner func(name string, test func(*subject))

func testProvisioning(run runner) {
	run("a lease provisions the link", func(s *subject) {
		s.join()
		assert.Equal(s.t, lease(), s.results)
		var dump strings.Builder
		s.Dump(&dump)
		assert.Contains(s.t, dump.String(), "10.1.0.2/16")
	})
	run("DHCP waits for the action before it", func(s *subject) {
		s.asleep = true
		s.start()
		s.expect(10*time.Second, "pre")
		s.CompletedPreDhcpAction()
		s.expect(moment, "post results success")
	})
	run("provisioning times out, and can be tried again", func(s *subject) {
		s.DeadDHCP = true
		s.start()
		s.expect(timeout-moment, "pre")
		s.expect(2*moment, "post failure")
		s.DeadDHCP = false
		s.expect(time.Minute, "")
		s.join()
	})
	run("the lease is renewed halfway", func(s *subject) {
		s.join()
		s.expect(leaseTime/2-time.Second, "")
		s.expect(2*time.Second, "pre post results")
		s.expect(leaseTime/2, "pre post results")
	})
	run("a lease that cannot be renewed runs out", func(s *subject) {
		s.join()
		s.DeadDHCP = true
		s.expect(leaseTime/2+timeout-time.Second, "pre")
		s.expect(leaseTime/2-timeout, "post")
		s.expect(2*time.Second, "results failure")
		assert.Zero(s.t, s.results)
	})
	run("a static configuration needs nobody", func(s *subject) {
		s.DeadDHCP, s.DeadGateway = true, true
		static := wifi.DhcpInfo{Address: netip.MustParsePrefix("10.1.7.7/16"), Gateway: lease().Gateway}
		s.StartProvisioning(ipclient.Provisioning{Static: static})
		s.expect(moment, "results success")
		assert.Equal(s.t, static, s.results)
		s.roam()
		s.ConfirmConfiguration()
		s.expect(2*leaseTime, "")
	})
}

func testStopping(run runner) {
	run("nothing follows Stop", func(s *subject) {
		s.DeadDHCP = true
		s.start()
		s.expect(moment, "pre")
		s.Stop()
		s.DeadDHCP = false
		s.expect(2*leaseTime, "")
	})
	run("Stop and start at once begin again", func(s *subject) {
		s.join()
		s.Stop()
		s.join()
		s.join()
	})
	run("of many requests the last one holds", func(s *subject) {
		s.join()
		for range 3 {
			s.Stop()
			s.start()
		}
		s.expect(moment, joining)
		s.Stop()
		s.start()
		s.Stop()
		s.expect(2*leaseTime, "")
	})
}

func testReachability(run runner) {
	run("a gateway that answers changes nothing", func(s *subject) {
		s.join()
		s.roam()
		s.ConfirmConfiguration()
		s.expect(time.Minute, "")
	})
	run("the same access point is no roam", func(s *subject) {
		s.join()
		s.DeadGateway = true
		s.UpdateLayer2Information(dot11.MAC{2, 0, 0, 0, 1, 1})
		s.expect(time.Minute, "")
	})
	run("a silent gateway is reported six seconds after a check", func(s *subject) {
		s.join()
		s.DeadGateway = true
		s.roam()
		s.expect(6*time.Second-moment, "")
		s.expect(2*moment, "ROAM")
		s.ConfirmConfiguration()
		s.expect(6*time.Second+moment, "CONFIRM")
	})
	run("a gateway that answers late is in time", func(s *subject) {
		s.join()
		s.DeadGateway = true
		s.roam()
		s.expect(5*time.Second, "")
		s.DeadGateway = false
		s.expect(time.Minute, "")
	})
	run("a gateway that never answered is lost too", func(s *subject) {
		s.DeadGateway = true
		s.join()
		s.expect(3*time.Second, "ORGANIC")
	})
}
