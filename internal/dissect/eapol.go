package dissect

import (
	"cmp"
	"encoding/binary"

	"github.com/wifistack/wifistack/internal/rsn"
)

var (
	eapolTypes = names{0: "EAP", 1: "Start", 2: "Logoff", 3: "Key"}
	keyInfo    = bits{3: "Pairwise", 6: "Install", "Ack", "MIC", "Secure", "Error", "Request", "Encrypted Key Data"}

	descriptorVersions = names{1: "HMAC-MD5 and RC4", 2: "HMAC-SHA1 and AES key wrap", 3: "AES-CMAC and AES key wrap"}
)

// describeKeyInfo adds the two numbers among the flags, where they are not 0.
func describeKeyInfo(v uint64) string {
	text := keyInfo.flags(v)
	if version := v & uint64(rsn.InfoVersion); version != 0 {
		text += ", " + descriptorVersions.name(version)
	}
	if index := v & uint64(rsn.InfoKeyIndex) >> 4; index != 0 {
		text += ", group key " + decimal(index)
	}
	return text
}

// eapol reads an 802.1X packet, from its version byte on.
func eapol(r *reader) string {
	r.be("Version", 1, decimal)
	kind := r.be("Type", 1, eapolTypes.numbered)
	size := int(r.be("Length", 2, decimal))
	switch rsn.PacketType(kind) {
	case rsn.PacketEAP:
		return cmp.Or(r.sized("EAP", size, eap), "EAPOL")
	case rsn.PacketKey:
		return eapolKey(r)
	default:
		return "EAPOL " + eapolTypes.name(kind)
	}
}

// nonceName says whose the nonce is. Message 4 and the group key's messages have the field, but no use for it.
func nonceName(key rsn.KeyFrame) string {
	switch {
	case key.Info&rsn.InfoPairwise == 0 || key.Nonce == rsn.KeyFrame{}.Nonce:
		return "Nonce"
	case key.Info&rsn.InfoAck != 0:
		return "ANonce"
	default:
		return "SNonce"
	}
}

func eapolKey(r *reader) string {
	const descriptorWPA = 254
	// IEEE 802.11-2020 12.7.2, with the 16-byte MIC of every suite but Suite B 192.
	wpa := r.be("Descriptor", 1, names{2: "RSN", descriptorWPA: "WPA"}.numbered) == descriptorWPA
	key := rsn.KeyFrame{Info: rsn.KeyInfo(r.be("Key information", 2, describeKeyInfo))}
	r.be("Key length", 2, decimal)
	r.be("Replay counter", 8, decimal)
	copy(key.Nonce[:], r.peek(len(key.Nonce)))
	r.field(nonceName(key), len(key.Nonce), hexBytes)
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
	case size > 0 && (key.Info&rsn.InfoEncrypted != 0 || wpa && key.Message() == rsn.GroupMessage1):
		r.field("Encrypted key data", size, byteCount)
	case size > 0:
		r.sized("Key data", size, elements)
	}
	return "EAPOL-Key " + string(key.Message())
}
