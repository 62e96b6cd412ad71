package hostapd_test

import (
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/sim/simtest"
	"github.com/wifistack/wifistack/supplicant/ctrl"
	"github.com/wifistack/wifistack/supplicant/hostapd"
)

// newSite starts routers that are each other's peers. The n-th has the BSSID 02:00:00:01:00:0n, from 1.
func newSite(t *testing.T, configs ...hostapd.Config) (routers []*router) {
	sched := simtest.NewHost(t).Scheduler()
	var daemons []*hostapd.Daemon
	for i, config := range configs {
		config.BSSID, config.Country = dot11.MAC{2, 0, 0, 1, 0, byte(i + 1)}, "US"
		config.Peers = func() []*hostapd.Daemon { return daemons }
		r := launch(t, sched.NewHost(config.BSSID.String(), t.TempDir()), config).attach()
		routers, daemons = append(routers, r), append(daemons, r.Daemon)
	}
	return routers
}

// at returns the same station as another router hears it.
func (c *client) at(r *router) *client {
	there := r.newClient(c.assoc.AKM)
	there.Addr, there.assoc.Station = c.Addr, c.Addr
	return there
}

// probes reports whether a probe for any network gets an answer.
func (c *client) probes() bool {
	header := frame.Management(frame.KindProbeRequest, dot11.Broadcast(), c.Addr, dot11.Broadcast())
	c.Frames = nil
	c.SendFrame(frame.Frame{Header: header, Body: frame.Elements{}.WithSSID("")}.Bytes())
	answered := len(c.Frames) > 0
	c.Frames = nil
	return answered
}

func (r *router) logged() (text string) {
	for _, entry := range r.proc.Host().Logs(0, 0) {
		text += entry.Message + "\n"
	}
	return text
}

func TestClientLimit(t *testing.T) {
	r := newRouter(t, network(dot11.Open, func(c *hostapd.Config) { c.MaxStations = 1 }))
	first, second := r.newClient(0).join(), r.newClient(0)
	assert.Equal(t, dot11.StatusTooManyStations, second.authOpen())
	assert.Contains(t, r.logged(), "wlan0: STA 02:00:00:02:00:02 IEEE 802.11: no more room for new STAs (1/1)")
	assert.True(t, first.join().connected(), "it has its place already")
	first.send(frame.KindDeauth, frame.Deauth{Reason: dot11.ReasonDeauthLeaving}.Append(nil))
	assert.True(t, second.join().connected())
}

func TestMACFilter(t *testing.T) {
	host := simtest.NewHost(t)
	list := "# guests\n02:00:00:02:00:02\n02:00:00:02:00:01\n-02:00:00:02:00:02\n"
	require.NoError(t, os.WriteFile(host.Path("/deny"), []byte(list), 0o600))
	r := launch(t, host, network(dot11.Open, func(c *hostapd.Config) { c.Filter.DenyFile = "/deny" })).attach()
	denied, other := r.newClient(0), r.newClient(0)
	assert.False(t, denied.probes())
	assert.Equal(t, dot11.StatusUnspecified, denied.authOpen())
	assert.Contains(t, r.logged(), "not allowed to authenticate")
	assert.True(t, other.probes())
	assert.True(t, other.join().connected())

	assert.Equal(t, ctrl.OK, r.request("DENY_ACL ADD_MAC "+other.Addr.String()))
	assert.Equal(t, dot11.ReasonUnspecified, other.reason(frame.KindDeauth))
	assert.Equal(t, "02:00:00:02:00:01 VLAN_ID=0\n02:00:00:02:00:02 VLAN_ID=0\n", r.request("DENY_ACL SHOW"))
	assert.Equal(t, ctrl.OK, r.request("ACCEPT_ACL ADD_MAC "+denied.Addr.String()))
	assert.True(t, denied.join().connected(), "the accept list comes first")
	assert.Equal(t, ctrl.Fail, r.request("DENY_ACL ADD_MAC 02:00"))
}

func TestOnlyAcceptedStationsJoin(t *testing.T) {
	r := newRouter(t, network(dot11.Open, func(c *hostapd.Config) {
		c.Filter = hostapd.MACFilter{OnlyAccepted: true, Accept: []dot11.MAC{{2, 0, 0, 2, 0, 1}}}
	}))
	listed := r.newClient(0).join()
	assert.Equal(t, dot11.StatusUnspecified, r.newClient(0).authOpen())
	r.request("ACCEPT_ACL CLEAR")
	assert.False(t, listed.connected())
}

func TestSettingsThatNeedWiring(t *testing.T) {
	for line, want := range map[string]string{
		"deny_mac_file=/none":                                       "could not open MAC list file /none",
		"no_auth_if_seen_on=wlan1":                                  "set Config.Peers",
		"auth_server_addr=127.0.0.1\nauth_server_shared_secret=s":   "set Config.RADIUS.Transport",
		"r0kh=02:00:00:01:00:02 b 000102030405060708090a0b0c0d0e0f": "set Config.FT.Wire",
	} {
		config, err := hostapd.ParseConfig(baseConfig + line)
		require.NoError(t, err)
		assert.ErrorContains(t, launch(t, simtest.NewHost(t), config).Wait(), want)
	}
}

func TestRefusalByHook(t *testing.T) {
	refusals := map[hostapd.Request]dot11.Status{hostapd.Authentication: 33, hostapd.Association: 34}
	r := newRouter(t, network(dot11.WPA2, func(c *hostapd.Config) {
		c.Refuse = func(request hostapd.Request) dot11.Status {
			defer delete(refusals, request)
			return refusals[request]
		}
	}))
	c := r.newClient(dot11.AKMPSK)
	assert.EqualValues(t, 33, c.authOpen())
	assert.Equal(t, dot11.StatusSuccess, c.authOpen())
	assert.EqualValues(t, 34, c.associate().Status)
	assert.Empty(t, r.kernel.Stations)
	assert.True(t, c.join().connected())
}

// steered returns a station, as a steering router on 2.4 GHz and its peer on 5 GHz hear it. The peer just has.
func steered(t *testing.T) (low, high *client) {
	routers := newSite(t,
		network(dot11.Open, func(c *hostapd.Config) {
			c.Steering = hostapd.Steering{
				NoProbeResponseIfSeenOn: "wlan0", NoAuthIfSeenOn: "wlan0", MinSignal: -75, Patience: 2,
			}
		}),
		network(dot11.Open, func(c *hostapd.Config) { c.Freq, c.Tracking.Max, c.MaxStations = 5180, 2, 1 }))
	low = routers[0].newClient(0)
	high = low.at(routers[1])
	high.Signal = -60
	require.True(t, low.probes())
	require.True(t, high.probes())
	return low, high
}

func TestBandSteering(t *testing.T) {
	low, high := steered(t)
	assert.Equal(t, "02:00:00:02:00:01 0 -60\n", high.request("TRACK_STA_LIST"))
	assert.False(t, low.probes())
	reply := low.auth(frame.Auth{Transaction: 1})
	assert.Equal(t, dot11.StatusTryAnotherBSS, reply.Status)
	suggested := frame.Elements(reply.Data).NeighborReports()
	require.Len(t, suggested, 1)
	assert.Equal(t, high.kernel.Addr, suggested[0].BSSID)
	assert.EqualValues(t, 5180, suggested[0].Freq())

	assert.Equal(t, dot11.StatusTryAnotherBSS, low.authOpen())
	assert.Equal(t, dot11.StatusSuccess, low.authOpen(), "its patience has run out")
	high.join()
	assert.Equal(t, dot11.StatusTryAnotherBSS, low.authOpen(), "it can use 5 GHz after all")
}

func TestBandSteeringLocksNobodyOut(t *testing.T) {
	for name, change := range map[string]func(high *client){
		"long ago": func(high *client) { high.sched.Sleep(3*time.Minute + time.Second) },
		"faint":    func(high *client) { high.Signal = -80; high.probes() },
		"off":      func(high *client) { high.request("DISABLE") },
		"dead":     func(high *client) { high.proc.Kill() },
		"full":     func(high *client) { high.newClient(0).join() },
		"filtered": func(high *client) { high.request("DENY_ACL ADD_MAC " + high.Addr.String()) },
		"crowded out": func(high *client) {
			high.newClient(0).probes()
			high.newClient(0).probes()
		},
	} {
		low, high := steered(t)
		change(high)
		assert.True(t, low.probes(), name)
		assert.Equal(t, dot11.StatusSuccess, low.authOpen(), name)
	}
}
