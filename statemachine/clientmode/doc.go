// Package clientmode is ClientModeImpl: Android 15's state machine for one connection. It hands a network to
// the supplicant, follows the handshake, has IpClient get an address, roams, and watches the signal. It
// chooses nothing: the service tells it which network to join, and hears how that went.
//
// It models ClientModeImpl.java and SupplicantStateTracker.java in packages/modules/Wifi. It departs from them
// in these ways. Android's machine itself tells WifiConfigManager and WifiBlocklistMonitor of a failure; here a
// [Listener] does. A link is ended before the next attempt begins, and news of its end is never taken for that
// attempt's failure. Apps are not told of the moment for which a change of address takes the interface down.
// The network agent is the listener's too. There is no connected score, so the gateway is probed while the signal is
// below the level at which Android's score would fall.
package clientmode
