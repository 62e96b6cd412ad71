package livemap

import (
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/glance"
	"github.com/wifistack/wifistack/manager"
	"github.com/wifistack/wifistack/sim"
)

const (
	// joinTimeout outlasts a search for the network and then DHCP's patience, on every release.
	joinTimeout = 90 * time.Second
	// secondChance is how long a phone may take to get over a failure by itself.
	secondChance = 2 * time.Second
	// lookEvery is how often a join that takes its time is looked at.
	lookEvery = 100 * time.Millisecond
)

// networkRequest is what the user has picked from the list, or typed into the form.
type networkRequest struct {
	// SSID is in hex, as it need not be text.
	SSID     string         `json:"ssidHex"`
	Security dot11.Security `json:"security"`
	// Saved joins with what the phone has stored. The rest is then not used.
	Saved  bool `json:"saved"`
	Hidden bool `json:"hidden"`
	// FillIn takes the secrets from the world, which thus never sends them to a page.
	FillIn     bool                `json:"fillIn"`
	Passphrase string              `json:"passphrase"`
	EAP        worldfile.EAPMethod `json:"eap"`
	Identity   string              `json:"identity"`
	Password   string              `json:"password"`
}

func (n networkRequest) ssid() (dot11.SSID, error) {
	name, err := hex.DecodeString(n.SSID)
	if err != nil {
		return "", fmt.Errorf("ssidHex must be the bytes of the network's name, in hex: %w", err)
	}
	return dot11.SSID(name), nil
}

// planJoin refuses at once what WifiManager would, so that the form can say so while it is still open.
func (s settings) planJoin(req request) (job, error) {
	if req.Network == nil {
		return s.planJoinRouter(req.Target)
	}
	typed := *req.Network
	ssid, err := typed.ssid()
	if err != nil {
		return job{}, err
	}
	if typed.Saved {
		return s.joinJob(ssid, func() (string, error) { return s.joinSaved(ssid, typed.Security) }), nil
	}
	if typed.FillIn {
		return s.planJoinFilledIn(ssid, typed)
	}
	config, err := s.configure(ssid, typed)
	if err != nil {
		return job{}, err
	}
	return s.joinJob(ssid, func() (string, error) { return s.join(config) }), config.Validate()
}

func (s settings) joinJob(ssid dot11.SSID, run func() (string, error)) job {
	return job{title: fmt.Sprintf("Join %s on %s", ssid, s.phone.Name()), run: run, whole: true}
}

func (s settings) planJoinRouter(name string) (job, error) {
	router, err := s.world.Router(name)
	if err != nil {
		return job{}, err
	}
	network := router.AccessPoint().Network()
	return s.joinJob(network.SSID, func() (string, error) { return s.joinNetwork(network) }), nil
}

// planJoinFilledIn asks whoever runs the network for its secrets: a router, or a phone with a hotspot.
func (s settings) planJoinFilledIn(ssid dot11.SSID, typed networkRequest) (job, error) {
	for _, router := range s.world.Routers() {
		network := router.AccessPoint().Network()
		if network.SSID != ssid || family(network.Security) != family(typed.Security) {
			continue
		}
		if network.Security.IsEnterprise() && network.EAP.Method == "" {
			return job{}, fmt.Errorf("%s has no users, and admits nobody; add some to the world file", ssid)
		}
		network.Security = typed.Security
		network.Hidden = network.Hidden || typed.Hidden
		if network.EAP.Password != "" && typed.EAP == worldfile.TTLS {
			network.EAP.Method = worldfile.TTLS
		}
		return s.joinJob(ssid, func() (string, error) { return s.joinNetwork(network) }), nil
	}
	for _, owner := range s.world.Phones() {
		if owner.Status().Hotspot == ssid && ssid != "" {
			return s.joinJob(ssid, func() (string, error) { return s.joinHotspot(owner.Wifi(), typed.Security) }), nil
		}
	}
	return job{}, fmt.Errorf("no router or phone in this world offers %s with that security, "+
		"so there is nothing to fill in; check the name, or type the secret", ssid)
}

func (s settings) joinHotspot(owner *manager.Manager, security dot11.Security) (string, error) {
	hotspot, err := owner.WifiApConfiguration()
	if err != nil {
		return "", err
	}
	s.world.Scheduler().SetCause(0) // the rest is on another phone
	return s.join(wifi.Configuration{
		SSID: hotspot.SSID, Security: security, Passphrase: hotspot.Passphrase, Hidden: hotspot.Hidden,
	})
}

// configure gives an enterprise network the certificates that its administrator would hand out.
func (s settings) configure(ssid dot11.SSID, typed networkRequest) (wifi.Configuration, error) {
	network := worldfile.Network{
		SSID: ssid, Security: typed.Security, Passphrase: typed.Passphrase, Hidden: typed.Hidden,
	}
	if !typed.Security.IsEnterprise() {
		return s.world.Configuration(network)
	}
	for _, router := range s.world.Routers() {
		if ap := router.AccessPoint(); ap.SSID == ssid && ap.Security.IsEnterprise() {
			network.EAP = worldfile.EAP{Domain: ap.RADIUS.Domain, CACert: ap.RADIUS.ServerCert}
		}
	}
	network.EAP.Method = cmp.Or(typed.EAP, worldfile.PEAP)
	network.EAP.Identity = typed.Identity
	network.EAP.Password = typed.Password
	if network.EAP.Method != worldfile.TLS {
		network.EAP.Phase2 = worldfile.MSCHAPv2
	}
	return s.world.Configuration(network)
}

func (s settings) joinNetwork(network worldfile.Network) (string, error) {
	config, err := s.world.Configuration(network)
	if err != nil {
		return "", err
	}
	return s.join(config)
}

// join saves a network and joins it. WifiManager tells an app of no failure but a wrong password, so anything other
// than a quick success is followed by glances.
func (s settings) join(config wifi.Configuration) (string, error) {
	began := s.world.Now()
	info, err := s.phone.Wifi().Join(config, secondChance)
	if errors.Is(err, sim.ErrTimeout) || errors.Is(err, manager.ErrAuthentication) {
		return s.follow(config, began)
	}
	return fmt.Sprint("got the address ", info.IP), err
}

func (s settings) joinSaved(ssid dot11.SSID, security dot11.Security) (string, error) {
	began := s.world.Now()
	config, err := s.lookUp(ssid, security)
	if err != nil {
		return "", err
	}
	if err := s.phone.Wifi().Connect(config.ID); err != nil {
		return "", err
	}
	return s.follow(config, began)
}

// lookUp finds a saved network. The page does not name it by its ID, which can change when the supplicant restarts.
func (s settings) lookUp(ssid dot11.SSID, security dot11.Security) (wifi.Configuration, error) {
	var all []wifi.Configuration
	var err error
	app := s.phone.Wifi()
	causal.Detached(app.Context().Process(), func() { all, err = app.ConfiguredNetworks() })
	if err != nil {
		return wifi.Configuration{}, err
	}
	for _, config := range all {
		if config.SSID == ssid && config.Security == security {
			return config, nil
		}
	}
	return wifi.Configuration{}, fmt.Errorf("%s has not saved %s", s.phone.Name(), ssid)
}

// follow waits until an attempt has ended, one way or another.
func (s settings) follow(config wifi.Configuration, began time.Duration) (string, error) {
	failedAt := sim.Forever
	for s.world.Now()-began < joinTimeout {
		s.world.Sleep(lookEvery)
		status := s.phone.Status()
		seen, visible := s.phone.Glance()
		saved, isSaved := savedFor(seen.Saved, config.SSID, config.Security)
		failed := saved.Failure.Time > began
		if failed {
			failedAt = min(failedAt, saved.Failure.Time)
		}
		isOurs := status.SSID == config.SSID && (!visible || saved.Linked)
		switch {
		case isOurs && status.Connected():
			return fmt.Sprint("got the address ", status.IP), nil
		case failed && (isFinal(saved.Failure.Cause) || !isOurs && s.world.Now()-failedAt >= secondChance):
			return "", errors.New(explain(saved))
		case !status.WifiOn:
			return "", errors.New("Wi-Fi went off before the phone had joined")
		case visible && !isSaved:
			return "", errors.New("the network was forgotten before the phone had joined")
		case !failed && !isOurs && status.Connected() && !saved.Joining && s.world.Now()-began > secondChance:
			return "", fmt.Errorf("the phone joined %s instead", status.SSID)
		}
	}
	return "", fmt.Errorf("the phone has not joined in %v; it keeps the network, and may still do so", joinTimeout)
}

// isFinal reports whether a failure is the answer, whatever the phone tries next.
func isFinal(cause glance.Cause) bool { return cause == glance.Credentials || cause == glance.NoLease }

// explain says why the latest attempt to join a network failed, or returns "" if it did not.
func explain(saved glance.Saved) string {
	var reason string
	switch saved.Failure.Cause {
	case glance.NotFound:
		reason = "not found: no access point in range has that name and security"
	case glance.Credentials:
		reason = "wrong password"
		if saved.Security.IsEnterprise() {
			reason = "802.1X failed: wrong identity or password, or a fault of the RADIUS server"
		}
	case glance.Refused:
		reason = "refused by the access point"
	case glance.Unfinished:
		reason = "the access point fell silent or hung up during the handshake"
	case glance.NoLease:
		reason = "no lease: the link came up, but DHCP gave no address"
		if saved.Security == dot11.WEP {
			reason += ", which is how a wrong WEP key shows"
		}
	case glance.Unusable:
		reason = "the phone's supplicant does not take these settings"
	}
	if saved.Failure.Detail != "" {
		reason += " (" + saved.Failure.Detail + ")"
	}
	return reason
}
