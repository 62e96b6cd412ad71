// Package driver is the wlan driver: it moves frames between mac80211 and a
// [Radio], times scans, and says what the hardware can do. The protocol is in
// package mac80211.
//
// Its threads are those of Qualcomm's prima (CORE/VOSS/src/vos_sched.c):
//
//	VosMCThread  scans, and runs mac80211's timers and management frames
//	VosTXThread  feeds frames to the radio
//	VosRXThread  hands mac80211 the data frames that the radio received
//	VosWDThread  restarts the chip when another thread is stuck
//
// Beacons wake no thread: as in firmware, they are sent from a timer and watched
// as they arrive.
//
// Unlike prima, which joins networks by itself, it stands under mac80211, as
// mac80211_hwsim does. Unlike either, it scans with a second receiver, so a scan
// never interrupts a link.
package driver
