// Package mac80211 is the 802.11 protocol for hardware that has none: it carries
// out cfg80211's operations with real frames, and turns packets into frames and back.
//
// A driver implements [Hardware], calls [Register], and reports through [Device].
// Nothing here waits. Where to start reading:
//
//	vif.go      an interface, and the mode that gives it its role
//	managed*.go a station; ap*.go an access point; monitor.go a monitor
//	station.go  the one table of peers
//	tx.go rx.go the stages that a frame passes through
//	context.go  how interfaces share the radio's channel
//
// It models net/mac80211/{iface,mlme,cfg,sta_info,tx,rx,key,chan}.c in Linux 6.1.
// Unlike Linux it has only 20 MHz channels, CCMP-128 and BIP-CMAC-128, and no
// fragmentation or aggregation. A dozing station still hears frames, so an access
// point holds back only packets, and not management or EAPOL frames. An access
// point hears its neighbours' beacons only while it scans.
package mac80211
