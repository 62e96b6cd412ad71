package emulator

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"

	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/pki"
	"github.com/wifistack/wifistack/sim"
)

// bundleMark begins a bundle that the world has written, and so may write again.
const bundleMark = "# The CA of the wifistack world. It is written anew at each boot, unless this line is removed.\n"

// trustWorldCA makes the world's CA the phone's system certificates, wherever a copied configuration looks for
// those. Only a world with users has any need.
func (p *Phone) trustWorldCA() error {
	hasUsers := func(ap worldfile.AccessPoint) bool { return len(ap.Users) > 0 }
	if !slices.ContainsFunc(p.world.desc.AccessPoints, hasUsers) {
		return nil
	}
	bundle := append([]byte(bundleMark), p.world.authority().PEM()...)
	for _, name := range [...]string{
		"/system/etc/security/cacerts/wifistack.pem", // Android
		"/etc/ssl/certs/ca-certificates.crt",         // Debian
		"/etc/pki/tls/certs/ca-bundle.crt",           // Fedora
		"/etc/ssl/cert.pem",                          // Arch, Alpine and the BSDs
	} {
		err := writeBundle(p.host.Files(), name, bundle)
		if err != nil {
			return fmt.Errorf("write the system's certificates: %w; make that folder writable", err)
		}
	}
	return nil
}

// writeBundle leaves alone a file that the user has put there.
func writeBundle(files sim.Files, name string, bundle []byte) error {
	there, err := pki.ReadFile(files, name)
	outdated := bytes.HasPrefix(there, []byte(bundleMark)) && !bytes.Equal(there, bundle)
	if !outdated && !errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	err = files.MkdirAll(path.Dir(name))
	if err != nil {
		return err
	}
	return files.Replace(name, bundle)
}
