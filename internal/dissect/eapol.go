package dissect

import (
	"cmp"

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
	l := &rsn.KeyLayout
	descriptors := names{rsn.DescriptorRSN: "RSN", rsn.DescriptorWPA: "WPA"}
	wpa := r.bigEndian(l.Descriptor, descriptors.numbered) == rsn.DescriptorWPA
	key := rsn.KeyFrame{Info: rsn.KeyInfo(r.bigEndian(l.Info, describeKeyInfo))}
	r.bigEndian(l.KeyLength, decimal)
	r.bigEndian(l.Replay, decimal)
	copy(key.Nonce[:], r.peek(l.Nonce.Len))
	r.bytes(named(nonceName(key), l.Nonce), hexBytes)
	r.bytes(l.IV, hexBytes)
	r.number(l.RSC, decimal)
	r.bytes(l.Reserved, hexBytes)
	r.bytes(l.MIC, hexBytes)
	size := int(r.bigEndian(l.DataLength, decimal))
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
