// Package warden is ActiveModeWarden, which decides what Android 15's Wi-Fi chip is used for. It starts and
// stops a manager for each use: a ConcreteClientModeManager, which only scans or also runs a [ClientMode],
// and a SoftApManager for the hotspot. SelfRecovery restarts them all when a daemon dies.
//
// It models ActiveModeWarden.java, ConcreteClientModeManager.java, SoftApManager.java and SelfRecovery.java in
// packages/modules/Wifi. It departs from them in these ways:
//   - There is one client interface and one hotspot, so no make-before-break, no bridged hotspot and no dialog
//     about interfaces; nor emergency or satellite modes.
//   - A hotspot may use 6 GHz, which config.xml does not allow by default. It chooses a preferred scanning channel.
//   - SoftApManager itself has the hotspot's addresses served, where Android's Tethering module would on hearing
//     its broadcast.
//   - A client interface that cannot be made is announced like one that the supplicant refuses, where Android is
//     silent. Wi-Fi is announced as disabled once the link and the supplicant are gone, not before.
//   - A client interface that goes down is always a failure. Android, with MAC randomisation, cannot tell that
//     from a change of address, and ignores it.
//   - A switch that moves during a recovery's delay does not make the recovery forget the hotspot, nor a hotspot's
//     start make it forget Wi-Fi. Giving up cancels a recovery that is under way.
package warden
