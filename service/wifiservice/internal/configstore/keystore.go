package configstore

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/sim"
)

const (
	// KeystoreDir stands for Wi-Fi's part of the keystore. Each entry is a PEM file, named by its kind and alias.
	KeystoreDir = "/data/misc/keystore/wifi/"

	keystoreURI = "keystore://"

	caPrefix, certificatePrefix, keyPrefix = "CACERT_", "USRCERT_", "USRPKEY_"
)

// Entries names a network's three entries in [KeystoreDir]. Each is empty if the network has no such thing.
type Entries struct{ CACert, ClientCert, PrivateKey string }

// owners begin the aliases, so that each store can tell which entries are its own to remove.
var owners = [...]string{network.Saved: "saved-", network.Suggestion: "suggested-", network.Specifier: "requested-"}

// entriesOf derives an alias from the certificate itself. So an update never touches the entries of the old
// settings, which still count if the store cannot be written.
func entriesOf(c *network.Config) (entries Entries) {
	e := c.Enterprise
	if e == nil {
		return entries
	}
	alias := func(certificate string) string {
		return fmt.Sprintf("%s%.8x", owners[c.Origin], sha256.Sum256([]byte(certificate)))
	}
	if e.CACertificates != "" {
		entries.CACert = caPrefix + alias(e.CACertificates)
	}
	if e.ClientCertificate != "" {
		entries.ClientCert = certificatePrefix + alias(e.ClientCertificate)
		entries.PrivateKey = keyPrefix + alias(e.ClientCertificate)
	}
	return entries
}

// InstallKeys writes those of a network's certificates and key that the keystore lacks: WifiKeyStore.installKeys.
func InstallKeys(host *sim.Host, c *network.Config) (Entries, error) {
	entries := entriesOf(c)
	if entries == (Entries{}) {
		return entries, nil
	}
	for _, entry := range [][2]string{
		{entries.CACert, c.Enterprise.CACertificates},
		{entries.ClientCert, c.Enterprise.ClientCertificate}, {entries.PrivateKey, c.Enterprise.PrivateKey},
	} {
		name, content := entry[0], entry[1]
		if there, _ := readCredential(host, KeystoreDir+name); name == "" || there == content {
			continue
		}
		err := writeFile(host, KeystoreDir+name, []byte(content))
		if err != nil {
			return Entries{}, err
		}
	}
	return entries, nil
}

func installAllKeys(host *sim.Host, networks []*network.Config) error {
	for _, c := range networks {
		_, err := InstallKeys(host, c)
		if err != nil {
			return err
		}
	}
	return nil
}

// RemoveUnusedKeys removes the entries that were installed for networks of one origin, and that none of inUse has:
// WifiKeyStore.removeKeys. What a user has put there stays, as in Android.
func RemoveUnusedKeys(host *sim.Host, origin network.Origin, inUse []*network.Config) error {
	files, _ := host.Files().ReadDir(KeystoreDir) // most phones have none
	if len(files) == 0 {
		return nil
	}
	var kept []string
	for _, c := range inUse {
		entries := entriesOf(c)
		kept = append(kept, entries.CACert, entries.ClientCert, entries.PrivateKey)
		// A network that cannot be joined may still name entries, which will count once it is mended.
		kept = append(kept, c.Stored.Entries...)
	}
	slices.Sort(kept)
	var failures []error
	for _, file := range files {
		_, alias, _ := strings.Cut(file.Name(), "_")
		_, used := slices.BinarySearch(kept, file.Name())
		if strings.HasPrefix(alias, owners[origin]) && !used {
			failures = append(failures, host.Files().Remove(KeystoreDir+file.Name()))
		}
	}
	return errors.Join(failures...)
}
