package supplicant

import (
	"crypto/sha1"
	"fmt"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/supplicant/ctrl"
	"github.com/wifistack/wifistack/supplicant/internal/chantext"
)

// unknownNoise is WPA_INVALID_NOISE: the radio does not measure it.
const unknownNoise = 9999

// status follows wpa_supplicant_ctrl_iface_status. On Android it also repeats
// the events that a new monitor has missed.
func (s *station) status(replay bool) string {
	var out strings.Builder
	if s.state >= stateAssociated {
		s.link.describe(&out)
	}
	fmt.Fprintf(&out, "wpa_state=%s\n", s.state)
	if s.options.IPAddress != nil {
		if ip := s.options.IPAddress(s.name); ip.IsValid() {
			fmt.Fprintf(&out, "ip_address=%s\n", ip)
		}
	}
	fmt.Fprintf(&out, "address=%s\n", s.device.Addr())
	if p, ok := s.port(); ok {
		p.describe(&out)
	}
	fmt.Fprintf(&out, "uuid=%s\n", s.uuid())
	if s.state >= stateAssociated && s.link.operation.VHT {
		out.WriteString("ieee80211ac=1\n")
	}
	out.WriteString(s.unsupportedLine())
	if replay {
		s.reportState()
		if s.state == stateCompleted {
			s.notify(pointRoutineEvent, s.link.connectedEvent())
		}
	}
	return out.String()
}

func (l *link) describe(out *strings.Builder) {
	fmt.Fprintf(out, "bssid=%s\nfreq=%d\nssid=%s\nid=%d\n", l.BSSID, l.Freq, escape(l.SSID), l.network.ID())
	if id := l.idString(); id != "" {
		fmt.Fprintf(out, "id_str=%s\n", id)
	}
	out.WriteString("mode=station\n")
	if generation := l.generation(); generation != 0 {
		fmt.Fprintf(out, "wifi_generation=%d\n", generation)
	}
	fmt.Fprintf(out, "pairwise_cipher=%s\ngroup_cipher=%s\n", crypt.Name(l.pairwise), crypt.Name(l.group))
	fmt.Fprintf(out, "key_mgmt=%s\n", l.security)
	if l.mfp {
		offer, _ := l.assoc.APElements.RSN()
		fmt.Fprintf(out, "pmf=%d\nmgmt_group_cipher=BIP\n", 1+bit(offer.MFPRequired()))
	}
	if k, ok := l.keying.(*saeKeying); ok && !k.cached {
		fmt.Fprintf(out, "sae_group=%d\nsae_h2e=%d\nsae_pk=0\n", rsn.GroupP256, bit(l.hashToElement))
	}
}

// uuid is the configured one, or else made from the address in hostap's name space (RFC 4122, version 5).
func (s *station) uuid() string {
	const nameSpace = "\x52\x64\x80\xf8\xc9\x9b\x4b\xe5\xa6\x55\x58\xed\x5f\x5d\x60\x84"
	if uuid, ok := s.config.Get("uuid"); ok {
		return uuid
	}
	addr := s.permanentAddr()
	id := sha1.Sum(append([]byte(nameSpace), addr[:]...))
	id[6], id[8] = id[6]&0x0f|0x50, id[8]&0x3f|0x80
	return fmt.Sprintf("%x-%x-%x-%x-%x", id[:4], id[4:6], id[6:8], id[8:10], id[10:16])
}

func (s *station) linkStats() (LinkStats, bool) {
	if s.state < stateAssociated {
		return LinkStats{}, false
	}
	stats, err := s.device.LinkStats(s.link.BSSID)
	return stats, err == nil
}

func (s *station) signalPoll() string {
	stats, ok := s.linkStats()
	if !ok {
		return ctrl.Fail
	}
	channel := s.linkChannel()
	text := fmt.Sprintf("RSSI=%d\nLINKSPEED=%d\nNOISE=%d\nFREQUENCY=%d\nWIDTH=%s\nCENTER_FRQ1=%d\n",
		stats.Signal, stats.TxRate/1000, unknownNoise, channel.Primary, chantext.Width(channel.Width, channel.HT),
		channel.Center())
	if channel.Center2 != 0 {
		text += fmt.Sprintf("CENTER_FRQ2=%d\n", channel.Center2)
	}
	if stats.AverageSignal != 0 {
		text += fmt.Sprintf("AVG_RSSI=%d\n", stats.AverageSignal)
	}
	if stats.AverageBeaconSignal != 0 {
		text += fmt.Sprintf("AVG_BEACON_RSSI=%d\n", stats.AverageBeaconSignal)
	}
	return text
}

func (s *station) packetCountPoll() string {
	stats, ok := s.linkStats()
	if !ok {
		return ctrl.Fail
	}
	return fmt.Sprintf("TXGOOD=%d\nTXBAD=%d\nRXGOOD=%d\n", stats.TxPackets, stats.TxFailed, stats.RxPackets)
}

// capability follows wpa_supplicant_ctrl_iface_get_capability, and lists only what works.
func (s *station) capability(args string) string {
	withSAE := func(text string) string { return strings.Repeat(text, bit(s.radio.SAE)) }
	with := func(cipher dot11.Cipher, text string) string { return strings.Repeat(text, bit(s.radio.has(cipher))) }
	field, option, hasOption := strings.Cut(args, " ")
	if hasOption && option != "strict" && !strings.HasPrefix(option, "iftype=") {
		return ctrl.Fail
	}
	switch field {
	case "tdls":
		return "UNSUPPORTED\n"
	case "pairwise":
		return "CCMP" + with(dot11.CipherTKIP, " TKIP")
	case "group":
		return "CCMP" + with(dot11.CipherTKIP, " TKIP") +
			with(dot11.CipherWEP104, " WEP104") + with(dot11.CipherWEP40, " WEP40")
	case "group_mgmt":
		return "AES-128-CMAC"
	case "key_mgmt":
		return s.listSuites()
	case "proto":
		return "RSN WPA"
	case "auth_alg":
		return "OPEN" + with(dot11.CipherWEP40, " SHARED") + withSAE(" SAE")
	case "sae":
		return withSAE("H2E")
	case "eap":
		return "TLS PEAP TTLS"
	case "modes":
		return ""
	case "channels", "freq":
		return s.listChannels(field == "freq")
	}
	return ctrl.Fail
}

func (s *station) listSuites() string {
	text := "NONE"
	for _, akm := range [...]dot11.AKM{
		dot11.AKM8021X, dot11.AKMPSK, dot11.AKMOWE, dot11.AKMFTPSK, dot11.AKMFT8021X, dot11.AKMFTSAE, dot11.AKMSAE,
		dot11.AKM8021XSHA256, dot11.AKMPSKSHA256,
	} {
		if suite := rsn.SuiteOf(akm); s.radio.supports(suite) {
			text += " " + suite.Name
		}
	}
	return text
}

func (s *station) listChannels(detailed bool) string {
	var out strings.Builder
	channels := s.channels()
	for i, c := range channels {
		band := c.Freq.Band()
		if i == 0 || band != channels[i-1].Freq.Band() {
			mode := "A"
			if band == dot11.Band2GHz {
				mode = "G"
			}
			out.WriteString("Mode[" + mode + "] Channels:" + strings.Repeat("\n", bit(detailed)))
		}
		fmt.Fprintf(&out, " %d", c.Freq.Channel())
		if detailed {
			fmt.Fprintf(&out, " = %d MHz%s%s\n", c.Freq, strings.Repeat(" (NO_IR)", bit(c.NoIR)), strings.Repeat(" (DFS)", bit(c.Radar)))
		}
		if i == len(channels)-1 || band != channels[i+1].Freq.Band() {
			out.WriteString("\n")
		}
	}
	return out.String()
}
