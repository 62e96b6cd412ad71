package emulator

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/hal"
	"github.com/wifistack/wifistack/internal/keystore"
	"github.com/wifistack/wifistack/supplicant/config"
)

// rememberAll saves the networks of the description. A world's certificates change with its seed, so it
// takes those out of the keystore that no network names any longer.
func (p *Phone) rememberAll(file *config.Config) error {
	before := credentialsOf(file)
	namesakes := map[dot11.SSID][]*config.Network{}
	for _, n := range file.Networks {
		namesakes[n.SSID()] = append(namesakes[n.SSID()], n)
	}
	for _, network := range p.desc.Networks {
		// Remember searches all that it is given. The ids do not matter, as they are not saved.
		part := &config.Config{Networks: namesakes[network.SSID]}
		known := len(part.Networks)
		_, err := p.remember(part, network)
		if err != nil {
			return fmt.Errorf("save the network %s: %w", network.SSID, err)
		}
		namesakes[network.SSID] = part.Networks
		file.Networks = append(file.Networks, part.Networks[known:]...)
	}
	err := file.SaveTo(p.host.Files(), hal.ConfigFile)
	if err != nil {
		return err
	}
	after := credentialsOf(file)
	for _, name := range before {
		if _, named := slices.BinarySearch(after, name); !named {
			keystore.Delete(p.host, name)
		}
	}
	return nil
}

// credentialsOf returns the files that the networks name, sorted.
func credentialsOf(file *config.Config) (names []string) {
	for _, n := range file.Networks {
		names = append(names, n.Text("ca_cert"), n.Text("client_cert"), n.Text("private_key"))
	}
	names = slices.DeleteFunc(names, func(name string) bool { return name == "" })
	slices.Sort(names)
	return slices.Compact(names)
}

// remember adds a network of the description to a wpa_supplicant.conf, or updates the one that is there.
func (p *Phone) remember(file *config.Config, network worldfile.Network) (entry *config.Network, err error) {
	if network.Security.IsEnterprise() {
		entry, err = p.rememberEnterprise(file, network)
	} else {
		entry, err = file.Remember(network.SSID, network.Security, network.Passphrase, network.Hidden)
	}
	if err == nil && network.Priority != 0 {
		err = entry.Set("priority", strconv.Itoa(network.Priority))
	}
	// Only where it has a use, so that any other world leaves a stored file's lines as they are.
	offers := func(ap worldfile.AccessPoint) bool { return ap.FastTransition && ap.SSID == network.SSID }
	if err == nil && slices.ContainsFunc(p.world.desc.AccessPoints, offers) {
		err = allowFastTransition(entry)
	}
	return entry, err
}

func allowFastTransition(entry *config.Network) error {
	keyMgmt, _ := entry.Get("key_mgmt")
	for _, suite := range []string{"PSK", "SAE", "EAP"} {
		if strings.Contains(keyMgmt, suite) {
			keyMgmt += " FT-" + suite
		}
	}
	return entry.Set("key_mgmt", keyMgmt)
}

func (p *Phone) rememberEnterprise(file *config.Config, network worldfile.Network) (*config.Network, error) {
	given, err := p.world.provision(network)
	if err != nil {
		return nil, err
	}
	ca, caErr := keystore.Put(p.host, keystore.CACertificate, string(given.caCert))
	certificate, certificateErr := keystore.Put(p.host, keystore.UserCertificate, string(given.clientCert))
	key, keyErr := keystore.Put(p.host, keystore.UserPrivateKey, string(given.privateKey))
	if err := errors.Join(caErr, certificateErr, keyErr); err != nil {
		return nil, err
	}
	eap := network.EAP
	return file.RememberEnterprise(network.SSID, network.Security, network.Hidden, map[string]string{
		"eap": strings.ToUpper(string(eap.Method)), "phase2": phase2Setting(eap),
		"identity": eap.Identity, "anonymous_identity": eap.AnonymousIdentity, "password": eap.Password,
		"domain_suffix_match": eap.Domain, "ca_cert": ca, "client_cert": certificate, "private_key": key,
	})
}

func phase2Setting(eap worldfile.EAP) string {
	switch {
	case eap.Phase2 == "":
		return ""
	case eap.Method == worldfile.TTLS && eap.Phase2 == worldfile.GTC:
		return "autheap=GTC"
	}
	return "auth=" + strings.ToUpper(string(eap.Phase2))
}
