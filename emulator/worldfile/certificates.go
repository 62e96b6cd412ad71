package worldfile

import (
	"crypto/x509"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/wifistack/wifistack/internal/devicefs"
	"github.com/wifistack/wifistack/internal/pki"
	"github.com/wifistack/wifistack/internal/printable"
)

// certificateReader reads and checks the certificates and keys that a world names. It remembers each, since a
// thousand phones may name one CA.
type certificateReader struct {
	dir         string
	files       map[string]string
	authorities map[string]string
	credentials map[[2]string]credentialText
	// latest is when the last of the certificates begins to be valid.
	latest time.Time
	err    *Error
}

// credentialText is a certificate and its key, each in PEM alone, whatever form their files had.
type credentialText struct {
	certificate, key string
	holder           *x509.Certificate
}

// readCertificates fills in each [PEM]'s text, and the defaults that come from certificates.
func (w *World) readCertificates() *Error {
	r := &certificateReader{dir: filepath.Dir(w.Path), files: map[string]string{},
		authorities: map[string]string{}, credentials: map[[2]string]credentialText{}}
	w.eachAccessPoint(func(at place, ap *AccessPoint) {
		if ap.RADIUS != (RADIUS{}) {
			r.server(keyPath(at.path(), "radius"), &ap.RADIUS)
		}
	})
	w.eachEnterpriseNetwork(func(path string, network *Network) {
		r.authority(path, &network.EAP.CACert)
		r.credential(path, "client_cert", &network.EAP.ClientCert, &network.EAP.PrivateKey)
	})
	if w.Date.IsZero() && r.latest.After(usualDate()) && isDate(r.latest) {
		w.Date = r.latest.UTC()
	}
	return r.err
}

func (r *certificateReader) fail(path, key, format string, args ...any) {
	if r.err == nil {
		r.err = &Error{Key: keyPath(path, key), Problem: fmt.Sprintf(format, args...)}
	}
}

// refuse reports what is wrong inside a file.
func (r *certificateReader) refuse(path, key string, file PEM, why error) {
	name := "this text"
	if file.Path != "" {
		name = quote(file.Path)
	}
	r.fail(path, key, "cannot use %s: %s", name, printable.String(why.Error()))
}

func (r *certificateReader) content(path, key string, file PEM) string {
	if file.Text != "" || r.err != nil {
		return file.Text
	}
	name := file.Path
	if !filepath.IsAbs(name) {
		name = filepath.Join(r.dir, name)
	}
	if text, found := r.files[name]; found {
		return text
	}
	data, err := pki.ReadFile(devicefs.Real(), name)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		r.fail(path, key, "cannot read %s: %v; a relative name starts at the world file's folder",
			printable.String(name), pathErr.Err)
		r.err.cause = pathErr.Err
	} else if err != nil {
		r.fail(path, key, "%s", printable.String(err.Error()))
	}
	r.files[name] = string(data)
	return string(data)
}

func (r *certificateReader) certificates(path, key string, file PEM, content string) []*x509.Certificate {
	chain, err := pki.ParseCertificates([]byte(content))
	if err != nil {
		r.refuse(path, key, file, err)
	}
	for _, certificate := range chain {
		if certificate.NotBefore.After(r.latest) {
			r.latest = certificate.NotBefore
		}
	}
	return chain
}

func (r *certificateReader) authority(path string, file *PEM) {
	if file.IsZero() {
		return
	}
	content := r.content(path, "ca_cert", *file)
	if _, found := r.authorities[content]; !found {
		r.authorities[content] = string(pki.EncodeCertificates(r.certificates(path, "ca_cert", *file, content)))
	}
	file.Text = r.authorities[content]
}

// credential returns the holder's own certificate, or nil.
func (r *certificateReader) credential(path, certificateKey string, certificate, key *PEM) *x509.Certificate {
	if certificate.IsZero() || key.IsZero() {
		return nil
	}
	contents := [2]string{r.content(path, certificateKey, *certificate), r.content(path, "private_key", *key)}
	text, found := r.credentials[contents]
	if !found {
		r.certificates(path, certificateKey, *certificate, contents[0])
		pair, err := pki.ParseCredential([]byte(contents[0]), []byte(contents[1]))
		if err != nil {
			r.refuse(path, "private_key", *key, innermost(err))
			return nil
		}
		text = credentialText{string(pair.CertificatePEM()), string(pair.KeyPEM()), pair.Chain[0]}
		r.credentials[contents] = text
	}
	certificate.Text, key.Text = text.certificate, text.key
	return text.holder
}

// innermost drops the words that say which file is meant, as the key says so already.
func innermost(err error) error {
	if inner := errors.Unwrap(err); inner != nil {
		return inner
	}
	return err
}

func (r *certificateReader) server(path string, server *RADIUS) {
	r.authority(path, &server.CACert)
	holder := r.credential(path, "server_cert", &server.ServerCert, &server.PrivateKey)
	if holder == nil {
		return
	}
	// A supplicant looks at the common name only if there is no other.
	names := slices.Clone(holder.DNSNames)
	if len(names) == 0 {
		names = []string{holder.Subject.CommonName}
	}
	for i, name := range names {
		names[i] = strings.TrimPrefix(name, "*.")
	}
	switch {
	case server.Domain == "":
		if isSuffix(names[0]) {
			server.Domain = names[0]
		}
	case !slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, server.Domain) }):
		r.fail(path, "domain", "server_cert is for %s, not %s: leave domain out", quote(names[0]), quote(server.Domain))
	}
}
