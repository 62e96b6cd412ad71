// Package wifinative is Android 15's WifiNative: the framework's one door to the native daemons.
//
// It models WifiNative.java in packages/modules/Wifi.
package wifinative
