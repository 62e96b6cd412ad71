package supplicant

import (
	"cmp"
	"crypto/sha256"
	"crypto/x509"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"strings"

	"github.com/wifistack/wifistack/internal/eap"
	"github.com/wifistack/wifistack/internal/keyfile"
	"github.com/wifistack/wifistack/internal/pki"
	"github.com/wifistack/wifistack/supplicant/config"
)

// pinnedPrefix begins a ca_cert that names the server's own certificate, by its hash.
const pinnedPrefix = "hash://server/sha256/"

// readFile reads a file on the device, or a blob.
func (s *station) readFile(name string) ([]byte, error) {
	if blob, isBlob := strings.CutPrefix(name, "blob://"); isBlob {
		data, ok := s.config.Blob(blob)
		if !ok {
			return nil, errors.New("there is no such blob: add its blob-base64 block to the file")
		}
		return data, nil
	}
	data, err := pki.ReadFile(s.proc.Host().Files(), name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, errors.New("no such file on the device: copy it to that path within the device's folder, " +
			"or put it into the configuration as a blob")
	}
	return data, err
}

func (s *station) readCertificates(name string) ([]*x509.Certificate, error) {
	data, err := s.readFile(name)
	if err != nil {
		return nil, err
	}
	return pki.ParseCertificates(data)
}

// loadTrust follows tls_connection_ca_cert.
func (s *station) loadTrust(n *config.Network, trust *eap.Trust) (err error) {
	file, folder := n.Text("ca_cert"), n.Text("ca_path")
	trust.AnyServer = file == "" && folder == ""
	switch digits, pinned := strings.CutPrefix(file, pinnedPrefix); {
	case pinned:
		trust.ServerHash, err = hex.DecodeString(digits)
		if err != nil || len(trust.ServerHash) != sha256.Size {
			err = errors.New("the hash must have 64 hex digits")
		}
	case file != "":
		trust.CAs, err = s.readCertificates(file)
	}
	if err != nil {
		return fmt.Errorf("ca_cert %q: %w", file, err)
	}
	if folder != "" {
		trust.CAs = append(trust.CAs, s.readFolder(folder)...)
	}
	return nil
}

// readFolder takes every certificate in it, whatever the files are called. As with OpenSSL, it may be empty.
func (s *station) readFolder(folder string) (all []*x509.Certificate) {
	entries, _ := s.proc.Host().Files().ReadDir(folder)
	for _, entry := range entries {
		certificates, _ := s.readCertificates(path.Join(folder, entry.Name()))
		all = append(all, certificates...)
	}
	if len(all) == 0 {
		s.warn(fmt.Sprintf("TLS: ca_path %q has no certificate on the device: "+
			"copy the CA's to that path within the device's folder", folder))
	}
	return all
}

// loadCredential follows tls_connection_client_cert and tls_connection_private_key.
// The key's file may hold the certificate too.
func (s *station) loadCredential(n *config.Network) (pki.Credential, error) {
	keyName, certificateName := n.Text("private_key"), n.Text("client_cert")
	if keyName == "" {
		return pki.Credential{}, nil
	}
	key, err := s.readFile(keyName)
	if err == nil {
		key, err = keyfile.Decrypt(key, n.Text("private_key_passwd"))
	}
	if err != nil {
		return pki.Credential{}, fmt.Errorf("private_key %q: %w", keyName, err)
	}
	certificate := key
	if certificateName != "" && certificateName != keyName {
		certificate, err = s.readFile(certificateName)
	}
	if err != nil {
		return pki.Credential{}, fmt.Errorf("client_cert %q: %w", certificateName, err)
	}
	credential, err := pki.ParseCredential(certificate, key)
	if err != nil {
		return pki.Credential{}, fmt.Errorf("client_cert %q and private_key %q: %w",
			cmp.Or(certificateName, keyName), keyName, err)
	}
	return credential, nil
}
