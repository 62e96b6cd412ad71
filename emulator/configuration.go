package emulator

import (
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

// Configuration returns a network as an app would hand it to WifiManager. Where an enterprise network names no
// certificates, it gets the world's CA, and for EAP-TLS a certificate that this CA issues.
func (w *World) Configuration(n worldfile.Network) (wifi.Configuration, error) {
	config := wifi.Configuration{
		SSID: n.SSID, Security: n.Security, Passphrase: n.Passphrase, Hidden: n.Hidden, Priority: int32(n.Priority),
	}
	if n.EAP.Method == "" {
		return config, nil
	}
	files, err := w.provision(n)
	config.Enterprise = &wifi.EnterpriseConfig{
		Method: wifi.EAPMethod(n.EAP.Method), Phase2: wifi.Phase2(n.EAP.Phase2), Identity: n.EAP.Identity,
		AnonymousIdentity: n.EAP.AnonymousIdentity, Password: n.EAP.Password, DomainSuffixMatch: n.EAP.Domain,
		CACertificates: string(files.caCert), ClientCertificate: string(files.clientCert),
		PrivateKey: string(files.privateKey),
	}
	return config, err
}
