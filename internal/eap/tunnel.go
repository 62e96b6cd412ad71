package eap

import (
	"bytes"
	"crypto/tls"
	"errors"
	"io"
	"maps"
	"net"
	"os"
	"slices"
	"time"

	"github.com/wifistack/wifistack/internal/pki"
)

// The labels under which each method takes its keys from TLS.
const (
	labelTLS           = "client EAP encryption" // also PEAP's, in practice
	labelPEAP          = "client PEAP encryption"
	labelTTLS          = "ttls keying material"
	labelTTLSChallenge = "ttls challenge"
)

const mskSize = 64

// cipherSuites returns those that are spoken, with OpenSSL's names. With ChaCha20
// among them, Go would choose by the processor that it runs on.
func cipherSuites() map[uint16]string {
	return map[uint16]string{
		tls.TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256: "ECDHE-ECDSA-AES128-GCM-SHA256",
		tls.TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384: "ECDHE-ECDSA-AES256-GCM-SHA384",
		tls.TLS_ECDHE_ECDSA_WITH_AES_128_CBC_SHA:    "ECDHE-ECDSA-AES128-SHA",
		tls.TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256:   "ECDHE-RSA-AES128-GCM-SHA256",
		tls.TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384:   "ECDHE-RSA-AES256-GCM-SHA384",
		tls.TLS_ECDHE_RSA_WITH_AES_128_CBC_SHA:      "ECDHE-RSA-AES128-SHA",
	}
}

func tlsConfig(entropy io.Reader, now func() time.Time) *tls.Config {
	return pki.Configure(&tls.Config{
		MinVersion: tls.VersionTLS12, MaxVersion: tls.VersionTLS12, DynamicRecordSizingDisabled: true,
		CipherSuites: slices.Sorted(maps.Keys(cipherSuites())),
	}, entropy, now)
}

// tunnel is a TLS connection over a link. It is also the net.Conn under that connection.
type tunnel struct {
	net.Conn // nil: crypto/tls asks for addresses and deadlines only for features that are not used
	link     *link
	journal  *journal
	tls      *tls.Conn
	// other is what messages call the other end.
	other string
	// in and out are the TLS records that wait to be read and to be sent.
	in          bytes.Buffer
	out         []byte
	established bool
	// alert is the one to send, if this end has refused a certificate.
	alert alert
}

func (t *tunnel) Write(p []byte) (int, error) {
	t.out = append(t.out, p...)
	return len(p), nil
}

// Read gives the other end its turn when the handshake needs more. Later, the method decides when.
func (t *tunnel) Read(p []byte) (int, error) {
	if t.in.Len() == 0 && t.established {
		return 0, os.ErrDeadlineExceeded // the one kind of error from which crypto/tls recovers
	}
	for t.in.Len() == 0 {
		err := t.turn()
		if err != nil {
			return 0, err
		}
	}
	return t.in.Read(p)
}

func (t *tunnel) SetWriteDeadline(time.Time) error { return nil }

func (t *tunnel) turn() error {
	out := t.out
	t.out = nil
	in, err := t.link.turn(out)
	t.accept(in)
	return err
}

func (t *tunnel) accept(records []byte) {
	if code := plainAlert(records); code != nil {
		description := alert(*code).String()
		t.journal.add(Alert{Description: description})
		t.journal.doom(failure(Alerted, "the %s sent the TLS alert %q", t.other, description))
	}
	t.in.Write(records)
}

// handshake leaves this end's last records, or its alert, unsent.
func (t *tunnel) handshake() error {
	err := t.tls.Handshake()
	if err == nil {
		t.established = true
		t.journal.add(Established{t.link.method, cipherSuites()[t.tls.ConnectionState().CipherSuite]})
		return nil
	}
	if code := plainAlert(t.out); code != nil {
		// For any refused certificate Go says "bad certificate". It is not yet encrypted, so it can be made precise.
		if t.alert != 0 {
			*code = byte(t.alert)
		}
		t.journal.add(Alert{Local: true, Description: alert(*code).String()})
	}
	t.journal.doom(err)
	return err
}

// begin reports the start of the inner method.
func (t *tunnel) begin(inner Inner) { t.journal.add(Phase2{t.link.method, inner, t.link.version}) }

// exchange sends data through the tunnel, and returns what comes back. Either may be empty.
func (t *tunnel) exchange(data []byte) ([]byte, error) {
	_, err := t.tls.Write(data)
	if err != nil {
		return nil, err
	}
	err = t.turn()
	if err != nil {
		return nil, err
	}
	return t.received()
}

// received returns the data that has arrived.
func (t *tunnel) received() ([]byte, error) {
	data, err := io.ReadAll(t.tls)
	switch {
	case errors.Is(err, os.ErrDeadlineExceeded):
		return data, nil
	case err == nil:
		return nil, failure(Alerted, "the %s closed the tunnel", t.other)
	}
	return nil, err
}

// export returns key material that only the tunnel's two ends know.
func (t *tunnel) export(label string, size int) ([]byte, error) {
	state := t.tls.ConnectionState()
	key, err := state.ExportKeyingMaterial(label, nil, size)
	if err != nil {
		return nil, malformed("the %s lacks TLS's extended master secret (RFC 7627); update its TLS library", t.other)
	}
	return key, nil
}
