// Package keystore keeps the certificates and private keys of enterprise networks on Android 5.1, as files that
// wpa_supplicant.conf can name.
//
// It stands for system/security/keystore, whose entries the supplicant names as keystore://ALIAS and whose keys never
// leave it. Here they are plain PEM files that only their owner can read. A file is named after its content, so it
// never changes under a network that uses it.
package keystore

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"path"
	"strings"

	"github.com/wifistack/wifistack/internal/pki"
	"github.com/wifistack/wifistack/sim"
)

// Dir is the folder on the phone.
const Dir = "/data/misc/keystore"

// Kind is what an entry holds, by the prefixes of android.security.Credentials.
type Kind string

// The kinds.
const (
	CACertificate   Kind = "CACERT"
	UserCertificate Kind = "USRCERT"
	UserPrivateKey  Kind = "USRPKEY"
)

// Put stores a text, and returns its path on the phone. For no text there is no path.
func Put(host *sim.Host, kind Kind, text string) (string, error) {
	if text == "" {
		return "", nil
	}
	name := fmt.Sprintf("%s/%s_%.8x.pem", Dir, kind, sha256.Sum256([]byte(text)))
	there, err := host.Files().ReadFile(name)
	if err == nil && string(there) == text {
		return name, nil
	}
	err = host.Files().MkdirAll(Dir)
	if err == nil {
		err = host.Files().Replace(name, []byte(text))
	}
	if err != nil {
		return "", fmt.Errorf("write %s: %w; make that folder writable", name, cmp.Or(errors.Unwrap(err), err))
	}
	return name, nil
}

// Delete removes an entry, and leaves any other file alone. One that stays behind does no harm.
func Delete(host *sim.Host, name string) {
	kind, _, _ := strings.Cut(path.Base(name), "_")
	ours := Kind(kind) == CACertificate || Kind(kind) == UserCertificate || Kind(kind) == UserPrivateKey
	if ours && path.Dir(name) == Dir {
		_ = host.Files().Remove(name)
	}
}

// Certificates returns those of any file on the phone, as [OnlyCertificates] does.
func Certificates(host *sim.Host, name string) (text string, ok bool) {
	data, err := pki.ReadFile(host.Files(), name)
	if err != nil {
		return "", false
	}
	return OnlyCertificates(string(data))
}

// OnlyCertificates returns a file's certificates as PEM, without any key beside them.
// It reports false if it has none.
func OnlyCertificates(file string) (text string, ok bool) {
	certificates, err := pki.ParseCertificates([]byte(file))
	return string(pki.EncodeCertificates(certificates)), err == nil
}
