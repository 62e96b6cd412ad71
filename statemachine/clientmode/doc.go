// Package clientmode is ClientModeImpl: Android 15's state machine for one connection.
//
// It models ClientModeImpl.java in packages/modules/Wifi.
package clientmode
