package mac80211

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/debugfs"
)

// keyFolders lists the radio's keys, each under the number that it got when it was installed.
func (l *local) keyFolders() (folders []debugfs.Entry) {
	add := func(v *vif, slots []slot, more ...debugfs.Entry) {
		for _, s := range slots {
			if s.active != nil {
				folders = append(folders, debugfs.Dir(s.folderName(), func() []debugfs.Entry {
					return append(keyFiles(s.active, v), more...)
				}))
			}
		}
	}
	for _, v := range l.vifs {
		add(v, v.keys.slots[:])
	}
	for _, s := range l.stations.list {
		owner := debugfs.Link("station", fmt.Sprintf("../../%s/stations/%s", s.vif.folderName(), s.addr))
		add(s.vif, s.keys[:], owner)
		if s.groupKeys != nil {
			add(s.vif, s.groupKeys.slots[:], owner)
		}
	}
	return folders
}

func (s *slot) folderName() string { return strconv.Itoa(s.number) }

func keyFiles(key crypt.Key, v *vif) []debugfs.Entry {
	k, cipher := crypt.Inspect(key), key.Cipher()
	var received strings.Builder
	for _, number := range k.Received {
		received.WriteString(packetNumber(cipher, number))
	}
	if crypt.IsWEP(cipher) {
		received.WriteString("\n")
	}
	// Linux leaves a counter's file empty, or unreadable, for the ciphers that do not keep that counter.
	counter := func(name string, count uint32, kept bool) debugfs.Entry {
		if !kept {
			return debugfs.Text(name, "")
		}
		return debugfs.Line(name, "%d", count)
	}
	return []debugfs.Entry{
		debugfs.Line("keylen", "%d", len(k.Material)),
		debugfs.Line("keyidx", "%d", k.ID),
		debugfs.Line("algorithm", "%02x-%02x-%02x:%d", cipher>>24, byte(cipher>>16), byte(cipher>>8), byte(cipher)),
		debugfs.Text("tx_spec", packetNumber(cipher, key.PN())),
		debugfs.Text("rx_spec", received.String()),
		counter("replays", k.Replays, !crypt.IsWEP(cipher) && cipher != dot11.CipherTKIP),
		counter("icverrors", k.Integrity, crypt.IsIntegrity(cipher)),
		counter("mic_failures", k.Michael, cipher == dot11.CipherTKIP),
		debugfs.Line("key", "%x", k.Material),
		debugfs.Line("ifindex", "%s", v.iface.Name()), // its name, in Linux too
	}
}

func packetNumber(cipher dot11.Cipher, number uint64) string {
	switch {
	case crypt.IsWEP(cipher):
		return "\n"
	case cipher == dot11.CipherTKIP:
		return fmt.Sprintf("%08x %04x\n", number>>16, uint16(number))
	}
	return fmt.Sprintf("%012x\n", number)
}

// defaultKeyLinks lead to the group keys that the interface sends with.
func (v *vif) defaultKeyLinks() (links []debugfs.Entry) {
	add := func(name string, s *slot) {
		if s.key() != nil {
			links = append(links, debugfs.Link(name, "../keys/"+s.folderName()))
		}
	}
	add("default_unicast_key", v.keys.unicast)
	add("default_multicast_key", v.keys.multicast)
	add("default_mgmt_key", v.keys.management)
	add("default_beacon_key", v.keys.beacon)
	return links
}
