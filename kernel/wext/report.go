package wext

import (
	"fmt"
	"math"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/netdev"
)

// version is that of the extensions, which has not changed since 2007.
const version = 22

// ranges is struct iw_range: what a radio can do. The blanks are padding, and what cfg80211 leaves at zero.
type ranges struct {
	_                        [15]byte
	ScanAbilities            uint8
	Events                   [6]uint32
	_                        [4]byte
	Best, Average            quality
	_                        [132]byte
	RTS, Fragment            [2]int32 // the least and the most
	_                        [22]byte
	KeyLens                  [8]uint16
	KeyLenCount, Keys        uint8
	_                        [40]byte
	Version, SourceVersion   uint8
	RetryAbility, RetryFlags uint16
	_                        [2]byte
	Retries                  [2]int32
	_                        [8]byte
	ChannelCount             uint16
	FrequencyCount           uint8
	_                        [1]byte
	Frequencies              [maxFrequencies]frequency
	Security                 uint32
}

const (
	minRTS      = 0
	minFragment = 256
)

func (r *request) getRange() error {
	const scansForName, wpaWithTKIP, wpa2WithCCMP = 0x01, 0x05, 0x0a
	can := ranges{
		ScanAbilities: scansForName, Keys: uint8(len(keyring{}.wep)), Version: version, SourceVersion: version - 1,
		Best:    quality{Quality: bestQuality, Level: weakest, Updated: measured},
		Average: quality{Quality: bestQuality / 2, Level: uint8Half(weakest), Updated: measured},
		RTS:     [2]int32{minRTS, 2347}, Fragment: [2]int32{minFragment, 2346},
		RetryAbility: retryLimit, RetryFlags: retryLimit, Retries: [2]int32{0, math.MaxUint8},
	}
	for _, event := range [...]command{setFreq, setMode, setESSID, setEncode, getAP, getScan} {
		can.Events[(event-FirstIoctl)/32] |= 1 << (event % 32)
	}
	for _, cipher := range r.wiphy.Ciphers {
		switch {
		case cipher == dot11.CipherTKIP:
			can.Security |= wpaWithTKIP
		case cipher == dot11.CipherCCMP:
			can.Security |= wpa2WithCCMP
		case crypt.IsWEP(cipher) && int(can.KeyLenCount) < len(can.KeyLens):
			can.KeyLens[can.KeyLenCount] = uint16(crypt.KeyLen(cipher))
			can.KeyLenCount++
		}
	}
	r.listChannels(&can)
	r.data = encode(can)
	return nil
}

// uint8Half halves a level as Linux does, which has it in an unsigned byte.
func uint8Half(level int8) int8 { return int8(uint8(level) / 2) }

// listChannels has room for the first 32 that the law allows.
func (r *request) listChannels(can *ranges) {
	for _, band := range r.wiphy.Bands {
		for _, freq := range band.Freqs {
			if can.FrequencyCount < maxFrequencies && r.core.Channel(r.wiphy.Index, freq).Usable() {
				listed := inMHz(freq)
				listed.Index = uint8(freq.Channel())
				can.Frequencies[can.FrequencyCount] = listed
				can.FrequencyCount++
			}
		}
	}
	can.ChannelCount = uint16(can.FrequencyCount)
}

// statistics is struct iw_statistics.
type statistics struct {
	_               [2]byte
	Link            quality
	_               [14]byte
	Failed, Dropped uint32
	_               [4]byte
}

// accessPoint describes the one that a station is associated with.
func (r *request) accessPoint() (cfg80211.StationInfo, bool) {
	if r.iface.Type == cfg80211.Station && r.iface.SSID != "" {
		bssid := r.joined().BSSID
		for _, peer := range r.control.Stations() {
			if peer.Addr == bssid {
				return peer, true
			}
		}
	}
	return cfg80211.StationInfo{}, false
}

func (r *request) getStats() error {
	ap, linked := r.accessPoint()
	if !linked {
		return linux.EOPNOTSUPP
	}
	r.data = encode(statistics{Link: qualityOf(ap.Signal), Failed: ap.TxFailed, Dropped: uint32(ap.RxDropped)})
	return nil
}

// Proc returns /proc/net/wireless, as a namespace sees it: a line for each station that is associated.
func (x *Extensions) Proc(ns *netdev.Namespace) string {
	var table strings.Builder
	table.WriteString("Inter-| sta-|   Quality        |   Discarded packets               | Missed | WE\n")
	fmt.Fprintf(&table, " face | tus | link level noise |  nwid  crypt   frag  retry   misc | beacon | %d\n", version)
	for _, iface := range x.interfacesIn(ns) {
		if ap, linked := x.newRequest(iface).accessPoint(); linked { // a dot marks a new value, and -256 no value
			fmt.Fprintf(&table, "%6s: 0000  %3d.  %3d.  -256   %6d %6d %6d %6d %6d   %6d\n",
				iface.Name, qualityOf(ap.Signal).Quality, ap.Signal, 0, 0, 0, ap.TxFailed, ap.RxDropped, 0)
		}
	}
	return table.String()
}
