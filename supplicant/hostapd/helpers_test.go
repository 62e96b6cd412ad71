package hostapd_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/internal/sae"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/simtest"
	"github.com/wifistack/wifistack/supplicant/ctrl"
	"github.com/wifistack/wifistack/supplicant/hostapd"
	"github.com/wifistack/wifistack/supplicant/hostapd/hostapdtest"
)

const passphrase = "blueriver42"

func network(security dot11.Security, changes ...func(*hostapd.Config)) hostapd.Config {
	config := hostapd.Config{Interface: "wlan0", ControlDir: "/run/hostapd", SSID: "Lab", Freq: 2437, HT: true}
	config.SetSecurity(security, passphrase)
	for _, change := range changes {
		change(&config)
	}
	return config
}

// router is a daemon on the fake driver.
type router struct {
	*hostapd.Daemon
	t        *testing.T
	proc     *sim.Process
	sched    *sim.Scheduler
	kernel   *hostapdtest.Driver
	commands *ctrl.Client
	monitor  *ctrl.Client
	clients  byte
}

func launch(t *testing.T, host *sim.Host, config hostapd.Config) *router {
	r := &router{t: t, proc: host.Spawn("hostapd", 0), sched: host.Scheduler(), kernel: hostapdtest.NewDriver(host.Scheduler())}
	r.Daemon = hostapd.Start(r.proc, r.kernel, config)
	return r
}

func newRouter(t *testing.T, config hostapd.Config) *router {
	return launch(t, simtest.NewHost(t), config).attach()
}

// attach waits for the start, and opens the control socket.
func (r *router) attach() *router {
	t, host := r.t, r.proc.Host()
	require.NoError(t, r.Wait())
	cli := host.Spawn("hostapd_cli", 0)
	for _, client := range []**ctrl.Client{&r.commands, &r.monitor} {
		var err error
		*client, err = ctrl.Open(cli, "/run/hostapd/wlan0", nil)
		require.NoError(t, err)
	}
	require.NoError(t, r.monitor.Attach())
	return r
}

func (r *router) request(command string) string {
	reply, err := r.commands.Request(command)
	require.NoError(r.t, err)
	r.sched.Settle()
	return reply
}

// events returns the events since the last call.
func (r *router) events() (events []string) {
	for {
		r.sched.Settle()
		event, err := r.monitor.Recv(sim.NoWait)
		if err != nil {
			return events
		}
		events = append(events, strings.TrimPrefix(event, "<3>"))
	}
}

func (r *router) beacon() frame.Beacon {
	beacon, err := frame.ParseBeacon(slices.Concat(r.kernel.AP.Head[frame.HeaderLen:], r.kernel.AP.Tail))
	require.NoError(r.t, err)
	return beacon
}

// client is a station whose every step the test decides.
type client struct {
	*hostapdtest.Peer
	*router
	password string
	noHT     bool
	rsn      frame.RSN
	extra    frame.Elements
	assoc    rsn.Association
	owe      *rsn.OWE
	keys     *rsn.Supplicant
	tk       []byte
	group    map[uint8]*rsn.GroupKey
}

// newClient returns a station that asks for akm, or for no security if that is zero.
func (r *router) newClient(akm dot11.AKM) *client {
	r.clients++
	c := &client{Peer: r.kernel.NewPeer(dot11.MAC{2, 0, 0, 2, 0, r.clients}), router: r, password: passphrase}
	c.rsn = frame.RSN{Group: dot11.CipherCCMP, Pairwise: []dot11.Cipher{dot11.CipherCCMP}, AKMs: []dot11.AKM{akm}, Capabilities: frame.RSNMFPCapable}
	c.assoc = rsn.Association{AKM: akm, AP: r.kernel.Addr, Station: c.Addr, APElements: r.beacon().Elements}
	return c
}

func (c *client) send(kind frame.Kind, body []byte) {
	c.SendFrame(frame.Frame{Header: frame.Management(kind, c.assoc.AP, c.Addr, c.assoc.AP), Body: body}.Bytes())
}

// next takes the oldest frame received, which must be of the given kind.
func (c *client) next(kind frame.Kind) []byte {
	c.t.Helper()
	require.NotEmpty(c.t, c.Frames, "no %s came", kind)
	f, err := frame.Parse(c.Frames[0])
	require.NoError(c.t, err)
	require.Equal(c.t, kind.String(), f.Kind.String())
	c.Frames = c.Frames[1:]
	return f.Body
}

func (c *client) reason(kind frame.Kind) dot11.Reason {
	c.t.Helper()
	deauth, err := frame.ParseDeauth(c.next(kind))
	require.NoError(c.t, err)
	return deauth.Reason
}

func (c *client) auth(request frame.Auth) frame.Auth {
	c.send(frame.KindAuth, request.Append(nil))
	reply, err := frame.ParseAuth(c.next(frame.KindAuth))
	require.NoError(c.t, err)
	return reply
}

func (c *client) authOpen() dot11.Status { return c.auth(frame.Auth{Transaction: 1}).Status }

func (c *client) authSAE(password *sae.Password, hashToElement bool) error {
	exchange, err := sae.NewClient(password, c.Addr, c.assoc.AP, hashToElement, c.proc.Entropy())
	for next := new(exchange.Commit()); next != nil && err == nil; {
		next, err = exchange.Receive(c.auth(*next))
	}
	c.assoc.PMK, c.assoc.PMKID, _ = exchange.Keys()
	return err
}

func (c *client) associate() frame.AssocResponse {
	es := frame.Elements{}.WithSSID("Lab").WithRates(frame.BandRates(dot11.Band2GHz))
	if !c.noHT {
		es = es.WithHTCapabilities(frame.TwoStreamHT(0))
	}
	es = es.WithWMMInfo()
	c.assoc.Pairwise, c.assoc.Group = c.rsn.Pairwise[0], c.rsn.Group
	if c.assoc.Protocol == rsn.WPA {
		es = es.WithWPA(c.rsn)
	} else if c.assoc.AKM != 0 {
		es = es.WithRSN(c.rsn)
	}
	suite := rsn.SuiteOf(c.assoc.AKM)
	if suite.FT {
		es = append(es, c.assoc.APElements.Get(frame.IDMobilityDomain)...)
	}
	if c.assoc.AKM == dot11.AKMOWE {
		c.owe, _ = rsn.NewOWE(c.proc.Entropy())
		es = es.WithOWEDH(c.owe.Element())
	}
	c.assoc.StationElements = slices.Concat(es, c.extra)
	c.send(frame.KindAssocRequest, frame.AssocRequest{Capability: 0x431, ListenInterval: 5, Elements: c.assoc.StationElements}.Append(nil))
	for frame.Kind(c.Frames[0][0]) == frame.KindAction {
		c.Frames = append(c.Frames[1:], c.Frames[0])
	}
	response, err := frame.ParseAssocResponse(c.next(frame.KindAssocResponse))
	require.NoError(c.t, err)
	if response.Status != dot11.StatusSuccess {
		return response
	}
	if dh, ok := response.Elements.OWEDH(); ok {
		c.assoc.PMK, c.assoc.PMKID, err = c.owe.AsStation(dh)
		require.NoError(c.t, err)
	} else if suite.Source == rsn.FromPSK {
		c.assoc.PMK = rsn.PSK(c.password, "Lab")
	}
	c.assoc.SSID, c.assoc.ResponseElements = "Lab", response.Elements
	offered, _ := c.assoc.APElements.RSN()
	c.assoc.MFP = c.rsn.MFPCapable() && offered.MFPCapable()
	c.keys, c.group = rsn.NewSupplicant(c.assoc, c.proc.Entropy()), map[uint8]*rsn.GroupKey{}
	return response
}

// answerOnce answers the oldest handshake message.
func (c *client) answerOnce() {
	step, err := c.keys.Receive(c.EAPOL[0])
	require.NoError(c.t, err)
	if c.EAPOL = c.EAPOL[1:]; step.TK != nil {
		c.tk = step.TK
	}
	for _, key := range []*rsn.GroupKey{step.GTK, step.IGTK} {
		if key != nil {
			c.group[key.ID] = key
		}
	}
	c.SendEAPOL(step.Send)
}

func (c *client) answer() {
	for len(c.EAPOL) > 0 {
		c.answerOnce()
	}
}

func (c *client) join() *client {
	c.t.Helper()
	if rsn.SuiteOf(c.assoc.AKM).Source == rsn.FromSAE {
		require.NoError(c.t, c.authSAE(sae.NewPassword("Lab", c.password, ""), false))
	} else {
		require.Equal(c.t, dot11.StatusSuccess, c.authOpen())
	}
	require.Equal(c.t, dot11.StatusSuccess, c.associate().Status)
	c.answer()
	return c
}

// connected reports whether the kernel passes the client's data, under keys that the client has.
func (c *client) connected() bool {
	entry := c.kernel.Stations[c.Addr]
	if entry == nil || !entry.Authorized || c.assoc.AKM == 0 {
		return entry != nil && entry.Authorized
	}
	gtk := c.group[c.kernel.DefaultKey]
	return c.tk != nil && mirrors(c.tk, entry.Key) && gtk != nil && mirrors(gtk.Key, c.kernel.GroupKeys[gtk.ID])
}

// mirrors reports whether two keys are the ends of one link. TKIP's have their Michael keys swapped.
func mirrors(ours, theirs []byte) bool {
	if len(ours) == 32 {
		ours = slices.Concat(ours[:16], ours[24:], ours[16:24])
	}
	return slices.Equal(ours, theirs)
}
