// Package mac80211 is the 802.11 protocol for hardware that has none: it carries
// out cfg80211's operations with real frames, and turns packets into frames and back.
//
// A driver implements [Hardware], calls [Register], and reports through [Device].
// Nothing here waits. Where to start reading:
//
//	vif.go            an interface, and the mode that gives it its role
//	managed.go        a station; likewise ap.go, vlan.go and monitor.go
//	p2p.go            what Wi-Fi Direct adds to those; likewise tdls.go
//	ibss.go           a network without an access point; likewise mesh.go and ocb.go
//	station_table.go  the one table of peers
//	tx.go, rx.go      the stages that a frame passes through
//	context.go        how interfaces share the radio's channels
//	queue.go          how scans and other errands share the way off them
//
// It models net/mac80211 in Linux 6.1, and departs from it in these ways:
//
//   - The rate comes from the signal, where Linux's minstrel tries rates out.
//   - A block-ack session is negotiated, and its frames are put in order, but each
//     is still sent and acknowledged alone, as with mac80211_hwsim. One that comes
//     after its turn is not dropped for that.
//   - A dozing station still hears frames, so an access point does not hold back a
//     Deauthentication or Disassociation frame, which would not outlast the link.
//   - Frames that overtake the opening of the port are kept, as in Qualcomm's prima.
package mac80211
