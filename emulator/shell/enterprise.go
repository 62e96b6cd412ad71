package shell

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"fmt"
	"slices"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/pki"
)

// withCertificates does for the words of `cmd wifi` what Settings does for its form: an enterprise network gets the
// text of each file that is named, and the world's own certificates and domain where none are. Any other command,
// and one that the service will refuse, is left as it is.
func (c *Command) withCertificates(args []string) ([]string, error) {
	ssid, method, identity, options, ok := enterpriseWords(args)
	if !ok {
		return args, nil
	}
	args = slices.Clone(args)
	given := map[string]string{}
	for at := options; at < len(args); at++ {
		option := args[at]
		given[option] = option
		if len(option) < 3 || option[:2] != "--" || at+1 == len(args) {
			continue
		}
		at++
		given[option] = args[at]
		if option == "--client-cert" || option == "--private-key" || option == "--ca-cert" && args[at] != "none" {
			text, err := c.readCredential(args[at])
			if err != nil {
				return nil, fmt.Errorf("%s: %w", option, err)
			}
			args[at] = text
		}
	}
	if raw, err := hex.DecodeString(string(ssid)); err == nil && given["-x"] != "" {
		ssid = dot11.SSID(raw)
	}
	usual, err := c.phone.EnterpriseConfig(ssid, method, identity)
	if err != nil {
		return nil, err
	}
	return slices.Insert(args, options, defaults(usual, given)...), nil
}

// enterpriseWords finds the parts of a command about an enterprise network, and where its options begin.
func enterpriseWords(args []string) (ssid dot11.SSID, method wifi.EAPMethod, identity string, options int, ok bool) {
	verbs := []string{"connect-network", "add-network", "add-suggestion", "add-request"}
	if len(args) == 0 || !slices.Contains(verbs, args[0]) {
		return "", "", "", 0, false
	}
	at := 1
	for args[0] == "add-request" && at < len(args) && (args[at] == "-g" || args[at] == "-n") {
		at++
	}
	if len(args) < at+4 || !dot11.Security(args[at+1]).IsEnterprise() {
		return "", "", "", 0, false
	}
	method, options = wifi.EAPMethod(args[at+2]), at+4
	if method != wifi.EAPTLS {
		options++ // the password
	}
	return dot11.SSID(args[at]), method, args[at+3], options, options <= len(args) && method != "" && args[at+3] != ""
}

// defaults returns the options that stand in for those that were not given.
func defaults(usual *wifi.EnterpriseConfig, given map[string]string) (options []string) {
	if given["--ca-cert"] == "" {
		options = append(options, "--ca-cert", usual.CACertificates)
	}
	named := cmp.Or(given["--domain"], given["--alt-subject"]) != ""
	if !named && given["--ca-cert"] != "none" && usual.DomainSuffixMatch != "" {
		options = append(options, "--domain", usual.DomainSuffixMatch)
	}
	if cmp.Or(given["--client-cert"], given["--private-key"]) == "" && usual.ClientCertificate != "" {
		options = append(options, "--client-cert", usual.ClientCertificate, "--private-key", usual.PrivateKey)
	}
	return options
}

// readCredential reads a file of the phone's, as any program in its shell would.
func (c *Command) readCredential(devicePath string) (string, error) {
	data, err := pki.ReadFile(c.proc.Host().Files(), devicePath)
	if err != nil || len(data) == 0 {
		return "", fmt.Errorf("the phone has no readable file %q; copy it into the phone's folder, and give its path "+
			"from there, like /sdcard/ca.pem", devicePath)
	}
	if certificates, err := pki.ParseCertificates(data); err == nil && !bytes.Contains(data, []byte("-----BEGIN")) {
		data = pki.EncodeCertificates(certificates)
	}
	return string(data), nil
}
