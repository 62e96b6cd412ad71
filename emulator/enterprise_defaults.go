package emulator

import (
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

// EnterpriseConfig returns what an administrator of the world would hand a user of one of its enterprise networks:
// the world's CA, the domain of that network's RADIUS server and, for EAP-TLS, a certificate with its key. The
// password is left for the caller.
func (p *Phone) EnterpriseConfig(
	ssid dot11.SSID, method wifi.EAPMethod, identity string,
) (*wifi.EnterpriseConfig, error) {
	n := worldfile.Network{SSID: ssid, EAP: worldfile.EAP{Method: worldfile.EAPMethod(method), Identity: identity}}
	for _, ap := range p.world.desc.AccessPoints {
		if ap.SSID == ssid && n.EAP.Domain == "" {
			n.EAP.Domain = ap.RADIUS.Domain
		}
	}
	config, err := p.world.Configuration(n)
	return config.Enterprise, err
}
