package eap

import (
	"crypto/tls"
	"encoding/binary"
	"strings"
)

// alert is the description in a TLS alert.
type alert uint8

const (
	alertBadCertificate         alert = 42
	alertUnsupportedCertificate alert = 43
	alertCertificateExpired     alert = 45
	alertUnknownCA              alert = 48
	alertAccessDenied           alert = 49
	alertDecryptError           alert = 51
	alertInternalError          alert = 80
)

// String gives OpenSSL's words. Go's are the same but for these.
func (a alert) String() string {
	const alertCertificateRevoked, alertCertificateUnknown, alertDecodeError, alertProtocolVersion = 44, 46, 50, 70
	switch a {
	case alertCertificateRevoked:
		return "certificate revoked"
	case alertCertificateExpired:
		return "certificate expired"
	case alertCertificateUnknown:
		return "certificate unknown"
	case alertUnknownCA:
		return "unknown CA"
	case alertDecodeError:
		return "decode error"
	case alertDecryptError:
		return "decrypt error"
	case alertProtocolVersion:
		return "protocol version"
	default:
		return strings.TrimPrefix(tls.AlertError(a).Error(), "tls: ")
	}
}

// plainAlert points at the description of a fatal alert that is not encrypted, if the records hold one.
func plainAlert(records []byte) *byte {
	const header, typeAlert, fatal = 5, 21, 2
	for len(records) >= header {
		size := int(binary.BigEndian.Uint16(records[3:]))
		if header+size > len(records) {
			break
		}
		if records[0] == typeAlert && size == 2 && records[header] == fatal {
			return &records[header+1]
		}
		records = records[header+size:]
	}
	return nil
}
