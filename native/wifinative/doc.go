// Package wifinative is Android 15's WifiNative: the framework's one door to the native daemons. It starts each
// when an interface first needs it, stops it after the last, and says when one dies.
//
// It models WifiNative.java in packages/modules/Wifi, and below it WifiMonitor, WifiVendorHal, HalDeviceManager,
// SupplicantStaIfaceHal and HostapdHal.
//
// Departures: there is room for one client interface and one hotspot, so no interface is ever taken from another
// user. The supplicant and hostapd are started through init's properties, not as lazy services, and interfaces are
// watched directly, not through netd. A Binder call that times out has its daemon killed, where Android would wait
// for system_server's watchdog. The vendor HAL's death is reported once, and not again for each interface.
// [Native.SetMaxTxPower] is ours.
package wifinative
