package supplicanttest

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder"
	aidl "github.com/wifistack/wifistack/binder/aidl/supplicant"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/binder/bindertest"
	"github.com/wifistack/wifistack/dot11"
)

const labPassword = "correct-horse"

// client is the suite's system_server. It keeps a line for each callback.
type client struct {
	*testing.T
	host   *bindertest.Host
	ipc    *binder.Process
	daemon aidl.Proxy
	iface  aidl.StaIfaceProxy
	events []string
	last   aidl.StateChangeData
}

// labAP returns an access point of Lab. Events call it by n.
func labAP(n byte, security dot11.Security) *AP {
	return &AP{
		BSSID: dot11.MAC{2, 0, 0, 0, n, 0}, SSID: "Lab", Freq: 2437, Signal: -40 - 10*dot11.DBm(n),
		Security: security, Passphrase: labPassword,
	}
}

func newClient(t *testing.T, factory ServiceFactory, aps ...*AP) *client {
	c := &client{T: t, host: bindertest.NewHost(t)}
	factory(t, c.host, aps)
	c.ipc = c.host.Open("system_server", bindertest.SystemUID)
	c.daemon.Binder = c.host.Get(c.ipc, aidl.ServiceName)
	var err error
	c.iface.Binder, err = c.daemon.AddStaInterface("wlan0")
	require.NoError(t, err)
	require.NoError(t, c.iface.RegisterCallback(aidl.NewStaIfaceCallbackStub(c.ipc, c)))
	require.NoError(t, c.iface.EnableAutoReconnect(false))
	return c
}

// add returns a network for Lab.
func (c *client) add(suite aidl.KeyMgmtMask, password string) aidl.StaNetworkProxy {
	object, err := c.iface.AddNetwork()
	require.NoError(c, err)
	n := aidl.StaNetworkProxy{Binder: object}
	require.NoError(c, n.SetSSID("Lab"))
	require.NoError(c, n.SetKeyMgmt(suite))
	require.NoError(c, n.SetRequirePMF(suite >= aidl.KeyMgmtSAE))
	if suite == aidl.KeyMgmtSAE {
		require.NoError(c, n.SetSAEPassword(password))
	}
	if suite == aidl.KeyMgmtPSK {
		require.NoError(c, n.SetPSKPassphrase(password))
	}
	return n
}

// after requires a call to have succeeded, and returns the events of the next 12 s.
func (c *client) after(err error) []string {
	c.Helper()
	require.NoError(c, err)
	c.host.Scheduler().Sleep(12 * time.Second)
	events := c.events
	c.events = nil
	return events
}

func (c *client) note(format string, args ...any) error {
	c.events = append(c.events, fmt.Sprintf(format, args...))
	return nil
}

func (c *client) OnSupplicantStateChanged(data aidl.StateChangeData) error {
	if data.BSSID.IsZero() { // the states between attempts are the daemon's own business
		return nil
	}
	if data.State == wifi.SupplicantCompleted {
		c.last = data
	}
	return c.note("%s", data.State)
}

func (c *client) OnAssociationRejected(data aidl.AssociationRejectionData) error {
	return c.note("%s rejects: %d", string(data.SSID), data.Status)
}

func (c *client) OnBSSIDChanged(reason aidl.BSSIDChangeReason, bssid dot11.MAC) error {
	if reason == aidl.AssocStart {
		return c.note("to %d", bssid[4])
	}
	return c.note("at %d", bssid[4])
}

func (c *client) OnDisconnected(bssid dot11.MAC, local bool, reason dot11.Reason) error {
	if local {
		return c.note("left %d: %d", bssid[4], reason)
	}
	return c.note("sent off by %d", bssid[4])
}

func (c *client) OnAuthenticationTimeout(dot11.MAC) error     { return c.note("timeout") }
func (c *client) OnNetworkNotFound(ssid dot11.SSID) error     { return c.note("no %s", string(ssid)) }
func (c *client) OnNetworkRemoved(id aidl.NetworkID) error    { return c.note("removed %d", id) }
func (c *client) OnNetworkAdded(id aidl.NetworkID) error      { return c.note("added %d", id) }
func (c *client) OnBSSFrequencyChanged(freq dot11.Freq) error { return c.note("on %d", freq) }
func (*client) OnPMKSACacheAdded(aidl.PMKSACacheData) error   { return nil }
func (*client) OnBSSTMHandlingDone(aidl.BSSTMData) error      { return nil }
func (*client) OnEAPFailure(dot11.MAC, int32) error           { return nil }

func (*client) OnAuxiliarySupplicantEvent(aidl.AuxiliaryEvent, dot11.MAC, string) error { return nil }
