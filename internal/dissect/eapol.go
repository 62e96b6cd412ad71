package dissect

import (
	"encoding/binary"

	"github.com/wifistack/wifistack/internal/rsn"
)

var (
	eapolTypes = names{0: "EAP", 1: "Start", 2: "Logoff", 3: "Key"}
	keyInfo    = bits{3: "Pairwise", 6: "Install", "Ack", "MIC", "Secure", "Error", "Request", "Encrypted Key Data"}
)

// eapol reads an 802.1X packet, from its version byte on.
func eapol(r *reader) string {
	const typeKey = 3
	r.be("Version", 1, decimal)
	kind := r.be("Type", 1, eapolTypes.numbered)
	r.be("Length", 2, decimal)
	if kind != typeKey {
		return "EAPOL " + eapolTypes.name(kind)
	}
	// IEEE 802.11-2020 12.7.2, with the 16-byte MIC of every suite but Suite B 192.
	r.be("Descriptor", 1, names{2: "RSN", 254: "WPA"}.numbered)
	key := rsn.KeyFrame{Info: rsn.KeyInfo(r.be("Key information", 2, keyInfo.flags))}
	r.be("Key length", 2, decimal)
	r.be("Replay counter", 8, decimal)
	if key.Info&rsn.InfoAck != 0 {
		r.field("ANonce", len(key.Nonce), hexBytes)
	} else {
		r.field("SNonce", len(key.Nonce), hexBytes)
	}
	r.field("IV", len(key.IV), hexBytes)
	r.le("Group key's packet number", 8, decimal)
	r.field("Reserved", len(key.Reserved), hexBytes)
	r.field("MIC", len(key.MIC), hexBytes)
	size := int(binary.BigEndian.Uint16(r.peek(2)))
	r.be("Key data length", 2, decimal)
	key.Data = r.data[:min(size, len(r.data))]
	switch {
	case r.short:
		return "EAPOL-Key"
	case size > 0 && key.Info&rsn.InfoEncrypted != 0:
		r.field("Encrypted key data", size, byteCount)
	case size > 0:
		r.sized("Key data", size, elements)
	}
	return "EAPOL-Key " + string(key.Message())
}
