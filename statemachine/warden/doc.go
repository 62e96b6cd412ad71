// Package warden is ActiveModeWarden, which decides what Android 15's Wi-Fi chip is used for. It starts and
// stops a manager for each use: a ConcreteClientModeManager, which only scans or also runs a [ClientMode],
// and a SoftApManager for the hotspot. SelfRecovery restarts them all when a daemon dies.
//
// It models ActiveModeWarden.java, ConcreteClientModeManager.java, SoftApManager.java and SelfRecovery.java in
// packages/modules/Wifi. It departs from them in these ways. There is one client interface and one hotspot,
// so no make-before-break, no bridged hotspot and no dialog about interfaces; nor emergency or satellite
// modes. SoftApManager itself has the hotspot's addresses served, where Android's Tethering module would on
// hearing its broadcast. A client interface that cannot be made is announced like one that the supplicant
// refuses, where Android is silent.
package warden
