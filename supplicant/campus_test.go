package supplicant_test

import (
	"crypto/x509"
	"encoding/pem"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/eap"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/pki"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/supplicant"
	"github.com/wifistack/wifistack/supplicant/supplicanttest"
)

const (
	user       = "ana@uni.example"
	serverName = "radius.uni.example"
	login      = "key_mgmt=WPA-EAP\nidentity=\"" + user + "\"\npassword=\"" + passphrase + "\""
	checked    = login + "\nca_cert=\"/certs/ca.pem\"\ndomain_suffix_match=\"uni.example\""
	eapStarted = "CTRL-EVENT-EAP-STARTED"
)

var authority = sync.OnceValue(func() *pki.Authority { return pki.NewAuthority(1, "Campus CA") })

// campus adds 802.1X to the fake driver's access points, with one server behind them all.
type campus struct {
	*supplicanttest.Driver
	r      *rig
	config eap.ServerConfig
	// shy access points wait for an EAPOL-Start, and sharing ones have each other's keys.
	shy, sharing bool
	// silent is a server that is down. Lossy drops the EAP-Success, and lingering keeps a station that has failed.
	silent, lossy, lingering bool

	cache   map[dot11.MAC]rsn.PMK
	packets []rsn.Packet // from the station, but for key frames
	actions [][]byte     // likewise
	request supplicant.AssocRequest
	server  *eap.Server
	keys    *rsn.Authenticator
}

// newCampus also puts the user's files on the device.
func newCampus(r *rig) *campus {
	credential, err := authority().Server(pki.Valid, serverName)
	require.NoError(r.t, err)
	c := &campus{Driver: r.driver, r: r, cache: map[dot11.MAC]rsn.PMK{}, config: eap.ServerConfig{
		Credential: credential, ClientCAs: []*x509.Certificate{authority().Certificate()},
		Users:   func(identity string) (eap.Password, bool) { return eap.PasswordText(passphrase), identity == user },
		Entropy: r.proc.Entropy(), Now: r.host.Scheduler().Wall,
	}}
	own, err := authority().User(pki.Valid, user)
	require.NoError(r.t, err)
	key, _ := pem.Decode(own.KeyPEM())
	//nolint:staticcheck // the old encryption is the one that Go can write
	locked, err := x509.EncryptPEMBlock(r.proc.Entropy(), key.Type, key.Bytes, []byte("hunter2"), x509.PEMCipherAES128)
	require.NoError(r.t, err)
	for name, data := range map[string][]byte{
		"/certs/ca.pem": authority().PEM(), "/other/ca.pem": pki.NewAuthority(2, "Other CA").PEM(),
		"/ana.pem": own.CertificatePEM(), "/ana.key": own.KeyPEM(), "/locked.key": pem.EncodeToMemory(locked),
	} {
		require.NoError(r.t, os.MkdirAll(filepath.Dir(r.host.Path(name)), 0o700))
		require.NoError(r.t, os.WriteFile(r.host.Path(name), data, 0o600))
	}
	r.t.Cleanup(c.hangUp)
	return c
}

func startCampus(t *testing.T, conf string, prepare ...func(*campus)) (*rig, *campus) {
	r := newRig(t, nearAndFar(dot11.WPA2WPA3Enterprise)...)
	c := newCampus(r)
	for _, change := range prepare {
		change(c)
	}
	c.launch(conf)
	return r, c
}

func (c *campus) launch(conf string) { c.r.launch(c, options(), conf) }

func (c *campus) Open(loop *sim.Loop, ifname string, l supplicant.Listener) (supplicant.Device, error) {
	_, err := c.Driver.Open(loop, ifname, l)
	return c, err
}

func (c *campus) Capabilities() (supplicant.Capabilities, error) {
	radio, err := c.Driver.Capabilities()
	radio.RRM = true
	return radio, err
}

func (c *campus) hangUp() {
	if c.server != nil {
		c.server.Close()
	}
	c.server = nil
}

// later runs do a moment from now, if the association lasts.
func (c *campus) later(do func(supplicant.Listener)) {
	keys := c.keys
	c.r.proc.AfterFunc(2*time.Millisecond, func() {
		if c.Current() != nil && c.keys == keys {
			c.Post(do)
		}
	})
}

func (c *campus) deliver(packet []byte) {
	if packet != nil {
		c.later(func(l supplicant.Listener) { l.EAPOLReceived(c.request.BSSID, packet) })
	}
}

func (c *campus) Associate(request supplicant.AssocRequest) error {
	c.request = request
	err := c.Driver.Associate(request)
	if c.Current() == nil || !c.Current().Security.IsEnterprise() {
		return err
	}
	results, _ := c.ScanResults()
	i := slices.IndexFunc(results, func(r supplicant.ScanResult) bool { return r.BSSID == request.BSSID })
	groupKeys := func() (gtk, igtk *rsn.GroupKey) {
		return &rsn.GroupKey{ID: 1, Key: make([]byte, 16)}, &rsn.GroupKey{ID: 4, Key: make([]byte, 16)}
	}
	c.keys = rsn.NewAuthenticator(rsn.Association{
		AKM: request.AKM, AP: request.BSSID, Station: c.Addr(), MFP: request.MFP,
		APElements: results[i].IEs, StationElements: request.IEs,
	}, groupKeys, c.r.proc.Entropy())
	chosen, _ := frame.Elements(request.IEs).RSN()
	for holder, pmk := range c.cache {
		if (c.sharing || holder == request.BSSID) && slices.Contains(chosen.PMKIDs, c.nameOf(pmk)) {
			c.handshake(pmk)
			return err
		}
	}
	if !c.shy {
		c.begin()
	}
	return err
}

func (c *campus) nameOf(pmk rsn.PMK) frame.PMKID {
	return rsn.SuiteOf(c.request.AKM).KeyName(pmk, c.request.BSSID, c.Addr())
}

func (c *campus) handshake(pmk rsn.PMK) {
	c.cache[c.request.BSSID] = pmk
	c.keys.SetPMK(pmk, c.nameOf(pmk))
	step, _ := c.keys.Start()
	c.deliver(step.Send)
}

func (c *campus) begin() {
	c.hangUp()
	c.server = eap.NewServer(c.config)
	c.relay(c.server.Receive(nil))
}

func (c *campus) relay(step eap.Step) {
	if step.Send != nil && (step.Outcome != eap.Succeeded || !c.lossy) {
		c.deliver(rsn.Packet{Version: 2, Type: rsn.PacketEAP, Body: step.Send}.Bytes())
	}
	switch {
	case step.Outcome == eap.Succeeded:
		c.handshake(rsn.PMK(step.MSK))
	case step.Outcome == eap.Failed && !c.lingering:
		c.later(func(supplicant.Listener) { c.Kick(dot11.Reason8021XFailed) })
	}
}

func (c *campus) SendEAPOL(to dot11.MAC, raw []byte, encrypt bool) error {
	if c.keys == nil {
		return c.Driver.SendEAPOL(to, raw, encrypt)
	}
	packet, err := rsn.ParsePacket(raw)
	if packet.Type == rsn.PacketKey {
		step, _ := c.keys.Receive(raw)
		c.deliver(step.Send)
		return err
	}
	c.packets = append(c.packets, packet)
	switch {
	case packet.Type == rsn.PacketStart:
		c.begin()
	case packet.Type == rsn.PacketEAP && !c.silent:
		c.relay(c.server.Receive(packet.Body))
	}
	return err
}

func (c *campus) sent(kind rsn.PacketType) int {
	return len(slices.DeleteFunc(slices.Clone(c.packets), func(p rsn.Packet) bool { return p.Type != kind }))
}

func (c *campus) SendFrame(raw []byte) error {
	f, _ := frame.Parse(raw)
	c.actions = append(c.actions, f.Body)
	return c.Driver.SendFrame(raw)
}

// act has the current access point send an Action frame.
func (c *campus) act(body []byte) {
	bssid := c.Current().BSSID
	raw := append(frame.Management(frame.KindAction, c.Addr(), bssid, bssid).Append(nil), body...)
	c.Post(func(l supplicant.Listener) { l.FrameReceived(raw) })
}
