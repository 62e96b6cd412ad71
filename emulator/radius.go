package emulator

import (
	"cmp"
	"crypto/x509"
	"fmt"
	"maps"
	"net/netip"
	"slices"

	"github.com/wifistack/wifistack/emulator/internal/radiusd"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/eap"
	"github.com/wifistack/wifistack/internal/pki"
	"github.com/wifistack/wifistack/internal/radiusmsg"
	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/sim"
)

// radiusSecret is the same in every world, so that it can be typed into Wireshark. It guards nothing real.
const radiusSecret = "wifistack"

// radiusHost is a computer on a backbone that runs a RADIUS server.
type radiusHost struct {
	host *sim.Host
	ns   netdev.Namespace
	jack *jack
	// routers are its clients. They agree in SSID, users and certificates, and there is at least one.
	routers []*Router
}

// radiusServer returns where the router's RADIUS server listens, on the router's backbone, and their shared secret.
// The first router to ask starts that server. It stays through a router's power cut.
func (r *Router) radiusServer() (addr netip.AddrPort, secret string, err error) {
	w := r.world
	i := slices.IndexFunc(w.radius, func(h *radiusHost) bool { return sameRADIUS(h.routers[0].desc, r.desc) })
	if i < 0 {
		h, err := w.newRADIUSHost(r.desc)
		if err != nil {
			return netip.AddrPort{}, "", fmt.Errorf("start the RADIUS server: %w", err)
		}
		i, w.radius = len(w.radius), append(w.radius, h)
	}
	h := w.radius[i]
	if !slices.Contains(h.routers, r) {
		h.routers = append(h.routers, r)
	}
	return netip.AddrPortFrom(h.jack.ip.Addr().Addr(), radiusmsg.Port), radiusSecret, nil
}

// releaseRADIUS is for a router that leaves the world. A server goes with its last router.
func (w *World) releaseRADIUS(r *Router) {
	for _, h := range w.radius {
		h.routers = slices.DeleteFunc(h.routers, func(other *Router) bool { return other == r })
		if len(h.routers) == 0 {
			h.shutDown()
		}
	}
	w.radius = slices.DeleteFunc(w.radius, func(h *radiusHost) bool { return len(h.routers) == 0 })
}

// sameRADIUS reports whether two access points can share a server. An evil twin cannot.
func sameRADIUS(a, b worldfile.AccessPoint) bool {
	return a.SSID == b.SSID && a.RADIUS == b.RADIUS && maps.Equal(passwords(a.Users), passwords(b.Users))
}

func passwords(users []worldfile.User) map[string]string {
	byIdentity := map[string]string{}
	for _, user := range users {
		byIdentity[user.Identity] = user.Password
	}
	return byIdentity
}

func (w *World) newRADIUSHost(ap worldfile.AccessPoint) (*radiusHost, error) {
	config, err := w.eapServerConfig(ap)
	if err != nil {
		return nil, err
	}
	name := w.radiusHostName()
	h := &radiusHost{host: w.folder.newHost(w.sched, name)}
	h.jack, err = w.backbone(ap.SSID).attach(&h.ns, inet.New(h.host.Kernel(), &h.ns))
	if err == nil {
		p := h.host.Spawn("radiusd", permission.RootUID)
		err = radiusd.Start(p, h.jack.ip, radiusd.Config{Secret: radiusSecret, EAP: config, Silent: h.silentTo})
	}
	if err != nil {
		h.shutDown()
		return nil, err
	}
	return h, nil
}

func (h *radiusHost) shutDown() {
	if h.jack != nil {
		h.jack.detach()
	}
	h.host.Shutdown()
}

// radiusHostName returns the first of radius, radius-2 and so on that nothing else is called.
func (w *World) radiusHostName() string {
	taken := func(name string) bool {
		_, err := w.Machine(name)
		return err == nil || slices.ContainsFunc(w.radius, func(h *radiusHost) bool { return h.host.Name() == name })
	}
	name := "radius"
	for n := 2; taken(name); n++ {
		name = fmt.Sprintf("radius-%d", n)
	}
	return name
}

// silentTo reports whether a fault of the router at an address has its turn.
func (h *radiusHost) silentTo(client netip.Addr) bool {
	for _, r := range h.routers {
		if r.jack != nil && r.jack.ip.Addr().Addr() == client {
			return r.radiusFault()
		}
	}
	return false
}

func (w *World) eapServerConfig(ap worldfile.AccessPoint) (eap.ServerConfig, error) {
	accounts := passwords(ap.Users)
	config := eap.ServerConfig{Users: func(identity string) (eap.Password, bool) {
		password, known := accounts[identity]
		return eap.PasswordText(password), known
	}}
	var err error
	config.Credential, err = w.radiusCredential(ap.RADIUS)
	if err != nil {
		return config, err
	}
	if ap.RADIUS.CACert.IsZero() {
		config.ClientCAs = []*x509.Certificate{w.authority().Certificate()}
	} else {
		config.ClientCAs, err = pki.ParseCertificates([]byte(ap.RADIUS.CACert.Text))
	}
	return config, err
}

func (w *World) radiusCredential(radius worldfile.RADIUS) (pki.Credential, error) {
	dates := pki.Valid
	switch {
	case !radius.ServerCert.IsZero():
		key := cmp.Or(radius.PrivateKey, radius.ServerCert)
		return pki.ParseCredential([]byte(radius.ServerCert.Text), []byte(key.Text))
	case radius.Certificate == worldfile.SelfSignedCertificate:
		return w.authority().SelfSigned(dates, radius.Domain)
	case radius.Certificate == worldfile.ExpiredCertificate:
		dates = pki.Expired
	}
	credential, err := w.authority().Server(dates, radius.Domain)
	// Real servers send their CA along, for a phone that has none to show its user.
	credential.Chain = append(credential.Chain, w.authority().Certificate())
	return credential, err
}
