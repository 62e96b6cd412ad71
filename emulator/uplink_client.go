package emulator

import (
	"cmp"
	"crypto/x509"
	"fmt"
	"net/http"
	"time"

	"github.com/wifistack/wifistack/emulator/internal/phonenet"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/httpmsg"
	"github.com/wifistack/wifistack/internal/netclient"
	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/sim"
)

const (
	// probeURL is where Android looks for the internet.
	probeURL     = "http://connectivitycheck.gstatic.com/generate_204"
	probeTimeout = 4 * time.Second
)

func init() {
	phonenet.Client = func(phone phonenet.Phone, proc *sim.Process) (netclient.Client, error) {
		return phone.(*Phone).netClient(proc)
	}
}

// roots returns the authorities that a phone trusts on the web.
func (w *World) roots() *x509.CertPool { return w.authority().Pool() }

// upstream returns the interface on which the phone has joined a network and has an address, or nil.
func (p *Phone) upstream() *inet.Interface {
	iface, err := p.ip.Interface(wlan0)
	// Before Android 15, wlan0 is also the hotspot's interface, which has no gateway.
	if err != nil || !iface.Addr().IsValid() || !iface.Gateway().IsValid() && p.link().bssid.IsZero() {
		return nil
	}
	return iface
}

// netClient returns the resolver and HTTP client with which a process of the phone uses its Wi-Fi network. It asks
// that network's DNS servers, and trusts the world's certificate authority.
func (p *Phone) netClient(proc *sim.Process) (netclient.Client, error) {
	iface := p.upstream()
	if iface == nil {
		return netclient.Client{}, fmt.Errorf("%s is not connected to a network", p.Name())
	}
	return netclient.Client{
		Process: proc, Interface: iface, DNS: iface.Resolvers(), Roots: p.world.roots, OnQuery: p.dnsEvent,
	}, nil
}

// checkInternet makes one HTTP probe, and says what it found.
func (p *Phone) checkInternet(proc *sim.Process) (found worldfile.Internet, why string) {
	client, err := p.netClient(proc)
	if err != nil {
		return worldfile.InternetNone, err.Error()
	}
	request, _ := http.NewRequest(http.MethodGet, probeURL, nil) // the URL is sound
	request.Header.Set("User-Agent", browserName)
	response, err := client.Do(request, netclient.Options{Timeout: probeTimeout})
	if err != nil {
		return worldfile.InternetNone, err.Error()
	}
	why = "the probe got " + httpmsg.Outcome(response.Head)
	switch status := response.Head.StatusCode; {
	case status == http.StatusNoContent:
		return worldfile.InternetValidated, why
	case status < http.StatusBadRequest || status == http.StatusNetworkAuthenticationRequired:
		return worldfile.InternetPortal, why
	}
	return worldfile.InternetNone, why
}

// signInAt does what a user with a browser would: it opens a portal's page, and sends its form. With no pageURL,
// it opens any page and goes where it is sent.
func (p *Phone) signInAt(proc *sim.Process, pageURL string) error {
	client, err := p.netClient(proc)
	if err != nil {
		return fmt.Errorf("cannot sign in: %w; join the portal's network first", err)
	}
	err = browser{client}.signIn(cmp.Or(pageURL, probeURL))
	found, why := p.checkInternet(proc)
	switch {
	case err != nil && found == worldfile.InternetValidated:
		return fmt.Errorf("%s cannot sign in: no portal holds it back; it is signed in already, or the uplink is "+
			"not portal", p.Name())
	case err != nil:
		return fmt.Errorf("%s cannot sign in: %w", p.Name(), err)
	case found == worldfile.InternetPortal:
		return fmt.Errorf("%s sent the portal's form, but is still held back: %s", p.Name(), why)
	}
	return nil
}
