// Package wifi is the contract between apps and the Wi-Fi service: the
// IWifiManager interface with its proxy and stub, the values that cross it, and
// the broadcasts that the service sends.
//
// It models frameworks/base/wifi/java/android/net/wifi in Android 5.1, where
// [Configuration] is WifiConfiguration and [Info] is WifiInfo. It departs from
// it in four ways. An SSID is raw bytes, never text in quotes. A network's
// protection is one word, not five bit sets. Connect, save and shell commands
// are ordinary calls, not messages to a Messenger or a transaction of their own.
// And a refusal comes with its reason.
//
// What Android 15 adds, from framework/java/android/net/wifi in packages/modules/Wifi,
// is in optional interfaces beside [Manager]. A server that lacks one has its
// calls refused as [Unsupported].
package wifi
