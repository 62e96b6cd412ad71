package configstore

import (
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/internal/keyfile"
	"github.com/wifistack/wifistack/internal/pki"
	"github.com/wifistack/wifistack/sim"
)

// credentialFiles names certificates and a key as wpa_supplicant does: by a path, a blob, or an entry of the keystore.
type credentialFiles struct {
	caCert, caPath, clientCert, privateKey string
	// keyPassword opens an encrypted key. The keystore keeps it open.
	keyPassword string
}

// pathsOf returns where on the device a name leads. keystores:// lists several authorities, by aliases in hex.
func pathsOf(name string) (paths []string) {
	if entry, ok := strings.CutPrefix(name, keystoreURI); ok {
		return []string{KeystoreDir + strings.ReplaceAll(entry, "/", "%2F")}
	}
	list, several := strings.CutPrefix(name, "keystores://")
	switch {
	case name == "":
	case several:
		for _, encoded := range strings.Fields(list) {
			if entry, err := hex.DecodeString(encoded); err == nil {
				encoded = string(entry)
			}
			paths = append(paths, pathsOf(keystoreURI+encoded)...)
		}
	default:
		paths = []string{name}
	}
	return paths
}

func (f credentialFiles) entries() (names []string) {
	for _, file := range slices.Concat(pathsOf(f.caCert), pathsOf(f.clientCert), pathsOf(f.privateKey)) {
		names = append(names, path.Base(file))
	}
	return names
}

// read fills in e's certificates and key, or none of them.
func (f credentialFiles) read(from source, e *wifi.EnterpriseConfig) error {
	ca, caErr := f.readAuthorities(from)
	certificate, key, userErr := f.readUser(from)
	err := cmp.Or(caErr, userErr)
	if err == nil {
		e.CACertificates, e.ClientCertificate, e.PrivateKey = ca, certificate, key
	}
	return err
}

func (f credentialFiles) readAuthorities(from source) (string, error) {
	files := pathsOf(f.caCert)
	switch {
	case f.caCert != "" && len(files) == 0:
		return "", errors.New("its list of CA certificates is empty; save it again with one")
	case strings.HasPrefix(f.caCert, "hash://"):
		return "", errors.New("a server cannot be pinned by its hash on this Android; name the CA's file")
	case f.caPath != "":
		more := certificatesIn(from, f.caPath)
		if len(files)+len(more) == 0 {
			return "", fmt.Errorf("the phone has no certificate in %s; copy the network's CA there", f.caPath)
		}
		files = append(files, more...)
	}
	return from.certificates(files...)
}

// readUser takes the certificate from the key's file, if it has none of its own.
func (f credentialFiles) readUser(from source) (certificate, key string, err error) {
	for _, file := range pathsOf(f.privateKey) {
		key, err = from.key(file, f.keyPassword)
	}
	switch {
	case err != nil:
		return "", "", err
	case f.clientCert != "" && f.clientCert != f.privateKey:
		certificate, err = from.certificates(pathsOf(f.clientCert)...)
	case key != "":
		certificate, err = certificatesOf(f.privateKey, key)
	}
	return certificate, key, err
}

// source is where names lead: to the phone's files and, from a wpa_supplicant.conf, to its blobs.
type source struct {
	host  *sim.Host
	blobs func(name string) ([]byte, bool)
}

func (s source) content(name string) (string, error) {
	blob, isBlob := strings.CutPrefix(name, "blob://")
	if !isBlob || s.blobs == nil {
		return readCredential(s.host, name)
	}
	data, ok := s.blobs(blob)
	if !ok {
		return "", fmt.Errorf("there is no %s; add its blob-base64 block to the file", name)
	}
	return string(data), nil
}

// certificates returns those of some PEM or DER files as one PEM text.
func (s source) certificates(names ...string) (all string, err error) {
	for _, name := range names {
		content, err := s.content(name)
		if err != nil {
			return "", err
		}
		tidy, err := certificatesOf(name, content)
		if err != nil {
			return "", err
		}
		// The text of a lone PEM file is kept as it is, since its alias follows from that. But apps may read it.
		if len(names) == 1 && strings.Contains(content, "-----BEGIN") && !strings.Contains(content, "PRIVATE KEY") {
			return content, nil
		}
		all += tidy
	}
	return all, nil
}

func certificatesOf(name, content string) (string, error) {
	certificates, err := pki.ParseCertificates([]byte(content))
	if err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	return string(pki.EncodeCertificates(certificates)), nil
}

func (s source) key(name, password string) (string, error) {
	content, err := s.content(name)
	if err != nil {
		return "", err
	}
	if _, err := pki.ParseKey([]byte(content)); err == nil {
		return content, nil
	}
	opened, err := keyfile.Decrypt([]byte(content), password)
	if err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	return string(opened), nil
}

// certificatesIn lists the files of a folder that have certificates. Like OpenSSL, it passes over the rest.
func certificatesIn(from source, deviceDir string) (paths []string) {
	files, _ := from.host.Files().ReadDir(deviceDir)
	for _, file := range files {
		name := path.Join(deviceDir, file.Name())
		if _, err := from.certificates(name); err == nil {
			paths = append(paths, name)
		}
	}
	return paths
}

// readCredential returns a file of certificates or a key, by its path on the device.
func readCredential(host *sim.Host, devicePath string) (string, error) {
	data, err := pki.ReadFile(host.Files(), devicePath)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return "", fmt.Errorf(
			"the phone has no %s; copy it to that path within the device's folder", devicePath)
	case err != nil || len(data) == 0:
		return "", fmt.Errorf("%s cannot be read, or is empty; put a PEM file there", devicePath)
	}
	return string(data), nil
}
