package evidence

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn"
)

// link is a station's association with an access point.
type link struct{ ap, station dot11.MAC }

// keyring does what Wireshark does with a WPA2 passphrase: it derives each link's keys from the nonces that the
// handshake shows to everyone.
type keyring struct {
	pmk      rsn.PMK
	anonces  map[link]rsn.Nonce
	pairwise map[link]rsn.PTK
	group    map[dot11.MAC][]byte
}

// unpack decodes the packet in each data frame that is in the clear, or that the passphrase opens.
func unpack(frames []*Frame, ticket Ticket) {
	keys := keyring{
		pmk:     rsn.PSK(ticket.Passphrase, ticket.Network),
		anonces: map[link]rsn.Nonce{}, pairwise: map[link]rsn.PTK{}, group: map[dot11.MAC][]byte{},
	}
	for _, f := range frames {
		if !f.Kind.HasPayload() {
			continue
		}
		ethernet, err := keys.open(f.Frame)
		if err != nil {
			continue
		}
		f.packet = ethernet
		key, err := rsn.ParseKeyFrame(ethernet.Payload)
		if ethernet.Type == frame.EtherTypeEAPOL && err == nil {
			f.key = &key
			keys.learn(linkOf(f.Frame), f.key)
		}
	}
}

func linkOf(f frame.Frame) link {
	if f.Flags&frame.ToDS != 0 {
		return link{ap: f.Addr1, station: f.Addr2}
	}
	return link{ap: f.Addr2, station: f.Addr1}
}

func (k keyring) learn(l link, message *rsn.KeyFrame) {
	switch message.Message() {
	case rsn.Message1:
		k.anonces[l] = message.Nonce
	case rsn.Message2:
		anonce, snonce := k.anonces[l], message.Nonce
		k.pairwise[l] = rsn.DerivePTK(dot11.AKMPSK, dot11.CipherCCMP, k.pmk, l.ap, l.station, anonce, snonce)
	case rsn.Message3:
		plain, opened := rsn.UnwrapKeyData(k.pairwise[l].KEK, message.Data)
		data, err := rsn.ParseKeyData(plain)
		if opened && err == nil && data.GTK != nil {
			k.group[l.ap] = data.GTK.Key
		}
	default:
	}
}

func (k keyring) open(f frame.Frame) (frame.Ethernet, error) {
	if !f.IsProtected() {
		return f.Ethernet()
	}
	material := k.pairwise[linkOf(f)].TK
	if f.Addr1.IsGroup() {
		material = k.group[f.Addr2]
	}
	// A new key has no replay counter yet, and so opens a retransmission too.
	id, _ := crypt.KeyID(f)
	key, err := crypt.NewKey(dot11.CipherCCMP, material, id, 0)
	if err != nil {
		return frame.Ethernet{}, err
	}
	plain, err := key.Open(f)
	if err != nil {
		return frame.Ethernet{}, err
	}
	return plain.Ethernet()
}
