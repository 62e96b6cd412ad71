package configstore

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/internal/pki"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/sim"
)

const (
	// KeystoreDir stands for Wi-Fi's part of the keystore. Each entry is a PEM file, named by its kind and alias.
	KeystoreDir = "/data/misc/keystore/wifi/"
	// SystemCADir has the authorities that Settings offers as "Use system certificates".
	SystemCADir = "/system/etc/security/cacerts"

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
	files, _ := os.ReadDir(host.Path(KeystoreDir)) // most phones have none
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
	var failures []error
	for _, file := range files {
		_, alias, _ := strings.Cut(file.Name(), "_")
		if strings.HasPrefix(alias, owners[origin]) && !slices.Contains(kept, file.Name()) {
			failures = append(failures, os.Remove(host.Path(KeystoreDir+file.Name())))
		}
	}
	return errors.Join(failures...)
}

// readCredential returns a file of certificates or a key, by its path on the device.
func readCredential(host *sim.Host, devicePath string) (string, error) {
	data, err := pki.ReadFile(host.Path(path.Clean("/" + devicePath)))
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return "", fmt.Errorf("the phone has no %s; copy it there, or save the network again with it", devicePath)
	case err != nil || len(data) == 0:
		return "", fmt.Errorf("%s cannot be read, or is empty; put a PEM file there", devicePath)
	}
	return string(data), nil
}

// readCertificates returns the certificates of some PEM or DER files as one PEM text.
func readCertificates(host *sim.Host, devicePaths ...string) (all string, err error) {
	for _, devicePath := range devicePaths {
		content, err := readCredential(host, devicePath)
		if err != nil {
			return "", err
		}
		certificates, err := pki.ParseCertificates([]byte(content))
		if err != nil {
			return "", fmt.Errorf("%s: %w", devicePath, err)
		}
		// The text of a lone PEM file is kept as it is, since its alias follows from that.
		if len(devicePaths) > 1 || !strings.Contains(content, "-----BEGIN") {
			content = string(pki.EncodeCertificates(certificates))
		}
		all += content
	}
	return all, nil
}

// filesIn lists a folder of authorities.
func filesIn(host *sim.Host, deviceDir string) (paths []string, err error) {
	files, _ := os.ReadDir(host.Path(path.Clean("/" + deviceDir)))
	for _, file := range files {
		if !file.IsDir() {
			paths = append(paths, path.Join(deviceDir, file.Name()))
		}
	}
	if len(paths) == 0 {
		return nil, fmt.Errorf("the phone has no certificate in %s; copy the network's CA there", deviceDir)
	}
	return paths, nil
}

// InstallSystemCA adds an authority to [SystemCADir].
func InstallSystemCA(host *sim.Host, name string, certificate []byte) error {
	if there, _ := readCredential(host, SystemCADir+"/"+name); there == string(certificate) {
		return nil
	}
	return writeFile(host, SystemCADir+"/"+name, certificate)
}
