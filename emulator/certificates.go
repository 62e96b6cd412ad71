package emulator

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/devicefs"
	"github.com/wifistack/wifistack/internal/pki"
)

// authority returns the CA that signs for the world's RADIUS servers, users and web.
func (w *World) authority() *pki.Authority {
	if w.ca == nil {
		w.ca = pki.NewAuthority(uint64(w.sched.Seed()), "wifistack world CA")
	}
	return w.ca
}

// provisioned is what a phone is given for an enterprise network, as the text of PEM files. Any may be empty.
type provisioned struct{ caCert, clientCert, privateKey []byte }

// provision returns the certificates of a saved network: its own, or else those of the world's CA.
func (w *World) provision(network worldfile.Network) (provisioned, error) {
	eap := network.EAP
	if eap.Method == "" {
		return provisioned{}, nil
	}
	var p provisioned
	switch {
	case eap.NoCACert:
	case eap.CACert.IsZero():
		p.caCert = w.authority().PEM()
	default:
		p.caCert = []byte(eap.CACert.Text)
	}
	if eap.Method != worldfile.TLS {
		return p, nil
	}
	user, err := w.userCredential(eap)
	if err != nil {
		return provisioned{}, fmt.Errorf("network %s: %w", network.SSID, err)
	}
	p.clientCert, p.privateKey = user.CertificatePEM(), user.KeyPEM()
	return p, nil
}

func (w *World) userCredential(eap worldfile.EAP) (pki.Credential, error) {
	if eap.ClientCert.IsZero() {
		return w.authority().User(pki.Valid, eap.Identity)
	}
	return pki.ParseCredential([]byte(eap.ClientCert.Text), []byte(cmp.Or(eap.PrivateKey, eap.ClientCert).Text))
}

// WriteCertificates writes files for stock programs into dir, which it makes: the world's CA as ca.pem, and for each
// user of an enterprise network IDENTITY.pem and IDENTITY.key. In those names, any byte but a small letter,
// a digit, "@", "_", and a "." or "-" after the first is spelled like %2F.
//
// The keys follow from the seed, so they must never guard anything real.
func (w *World) WriteCertificates(dir string) error {
	err := w.writeCertificates(dir)
	if err != nil {
		return fmt.Errorf("cannot write the certificates: %w; name a folder that you can write to", err)
	}
	return nil
}

func (w *World) writeCertificates(dir string) error {
	err := os.MkdirAll(dir, 0o755)
	if err != nil {
		return err
	}
	err = writeAnew(filepath.Join(dir, "ca.pem"), w.authority().PEM(), 0o644)
	if err != nil {
		return err
	}
	written := map[string]bool{}
	for _, router := range w.routers {
		for _, user := range router.desc.Users {
			if written[user.Identity] {
				continue
			}
			written[user.Identity] = true
			credential, err := w.authority().User(pki.Valid, user.Identity)
			if err != nil {
				return err
			}
			path := devicefs.Locate(dir, identityFileName(user.Identity))
			err = writeAnew(path+".pem", credential.CertificatePEM(), 0o644)
			if err != nil {
				return err
			}
			err = writeAnew(path+".key", credential.KeyPEM(), 0o600)
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// writeAnew removes any old file first, so that a key neither inherits a looser mode nor follows a link.
func writeAnew(path string, text []byte, mode fs.FileMode) error {
	err := os.Remove(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	_, err = file.Write(text)
	return errors.Join(err, file.Close())
}

// identityFileName gives each identity a name of its own, also where a file system ignores case.
func identityFileName(identity string) string {
	var name strings.Builder
	for i, c := range []byte(identity) {
		plain := 'a' <= c && c <= 'z' || '0' <= c && c <= '9' || c == '@' || c == '_' || i > 0 && (c == '.' || c == '-')
		if plain && (i > 0 || identity != "ca") {
			name.WriteByte(c)
		} else {
			fmt.Fprintf(&name, "%%%02X", c)
		}
	}
	const longest = 200 // of the usual 255, with room for an ending and a temporary name
	if name.Len() > longest {
		return fmt.Sprintf("%s~%.8x", name.String()[:longest], sha256.Sum256([]byte(identity)))
	}
	return name.String()
}
