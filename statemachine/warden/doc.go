// Package warden is ActiveModeWarden, which decides what Android 15's Wi-Fi chip is used for.
//
// It models ActiveModeWarden.java in packages/modules/Wifi.
package warden
