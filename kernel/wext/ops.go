package wext

import (
	"math"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim/trace"
)

// command is an ioctl's number, which also names the event that carries the same value.
type command uint16

// sets reports whether the command changes something. The next number reads it.
func (c command) sets() bool { return c%2 == 0 }

// The commands that are named outside the table, and the events that are no ioctl.
const (
	setFreq      command = 0x8b04
	getFreq      command = 0x8b05
	setMode      command = 0x8b06
	getMode      command = 0x8b07
	getAP        command = 0x8b15
	getScan      command = 0x8b19
	setESSID     command = 0x8b1a
	getESSID     command = 0x8b1b
	getRate      command = 0x8b21
	setEncode    command = 0x8b2a
	getEncode    command = 0x8b2b
	getEncodeExt command = 0x8b35

	eventQuality     command = 0x8c01
	eventCustom      command = 0x8c02
	eventElements    command = 0x8c05
	eventRequestIEs  command = 0x8c07
	eventResponseIEs command = 0x8c08
)

// op is one ioctl. If it has a most, its value points to data, of which a setting has from least to most bytes.
type op struct {
	name        string
	do          func(*request) error
	least, most int
}

const (
	maxElementsLen = 1024
	maxKeyLen      = 64
)

// ops has all that cfg80211 does for mac80211. The rest, such as nicknames and PMKSA caches, is EOPNOTSUPP there too.
var ops = map[command]op{
	0x8b01:    {name: "SIOCGIWNAME", do: (*request).getName},
	setFreq:   {name: "SIOCSIWFREQ", do: (*request).setFreq},
	getFreq:   {name: "SIOCGIWFREQ", do: (*request).getFreq},
	setMode:   {name: "SIOCSIWMODE", do: (*request).setMode},
	getMode:   {name: "SIOCGIWMODE", do: (*request).getMode},
	0x8b0b:    {name: "SIOCGIWRANGE", do: (*request).getRange, most: math.MaxUint16},
	0x8b0f:    {name: "SIOCGIWSTATS", do: (*request).getStats, most: math.MaxUint16},
	0x8b14:    {name: "SIOCSIWAP", do: (*request).setAP},
	getAP:     {name: "SIOCGIWAP", do: (*request).getAP},
	0x8b16:    {name: "SIOCSIWMLME", do: (*request).leave, least: mlmeLen, most: mlmeLen},
	0x8b18:    {name: "SIOCSIWSCAN", do: (*request).scan, most: scanRequestLen},
	getScan:   {name: "SIOCGIWSCAN", do: (*request).getScan, most: math.MaxUint16},
	setESSID:  {name: "SIOCSIWESSID", do: (*request).setESSID, most: dot11.MaxSSIDLen},
	getESSID:  {name: "SIOCGIWESSID", do: (*request).getESSID, most: dot11.MaxSSIDLen},
	0x8b20:    {name: "SIOCSIWRATE", do: (*request).setRate},
	getRate:   {name: "SIOCGIWRATE", do: (*request).getRate},
	0x8b22:    {name: "SIOCSIWRTS", do: (*request).setRTS},
	0x8b23:    {name: "SIOCGIWRTS", do: (*request).getRTS},
	0x8b24:    {name: "SIOCSIWFRAG", do: (*request).setFrag},
	0x8b25:    {name: "SIOCGIWFRAG", do: (*request).getFrag},
	0x8b26:    {name: "SIOCSIWTXPOW", do: (*request).setTxPower},
	0x8b27:    {name: "SIOCGIWTXPOW", do: (*request).getTxPower},
	0x8b28:    {name: "SIOCSIWRETRY", do: (*request).setRetry},
	0x8b29:    {name: "SIOCGIWRETRY", do: (*request).getRetry},
	setEncode: {name: "SIOCSIWENCODE", do: (*request).setWEPKey, most: maxKeyLen},
	getEncode: {name: "SIOCGIWENCODE", do: (*request).getWEPKey, most: maxKeyLen},
	0x8b2c:    {name: "SIOCSIWPOWER", do: (*request).setPowerSave},
	0x8b2d:    {name: "SIOCGIWPOWER", do: (*request).getPowerSave},
	0x8b30:    {name: "SIOCSIWGENIE", do: (*request).setElements, most: maxElementsLen},
	0x8b32:    {name: "SIOCSIWAUTH", do: (*request).setAuth},
	0x8b34:    {name: "SIOCSIWENCODEEXT", do: (*request).setKey, least: keyAt, most: keyAt + maxKeyLen},
}

var (
	pointIoctl = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Down, Name: "wext_handle_ioctl", Source: "linux: net/wireless/wext-core.c",
		Doc: "A program uses Wireless Extensions, the ioctls from before nl80211. cfg80211 translates each into " +
			"what nl80211 would have asked.",
	}
	pointEvent = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Up, Name: "wireless_send_event", Source: "linux: net/wireless/wext-core.c",
		Minor: true,
		Doc:   "Programs that use Wireless Extensions get their events inside rtnetlink's messages about a link.",
	}
)
