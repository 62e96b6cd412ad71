// Package wifiservice is Android 15's WifiServiceImpl: the Binder object that apps call, and the decisions behind it.
// It checks who is calling, keeps the saved networks, chooses which to join and when to scan, and turns what the
// layer below reports into broadcasts. The parts are in its internal packages.
//
// It models WifiServiceImpl.java, WifiInjector.java, WifiSettingsStore.java, ConnectHelper.java,
// WifiNetworkAgent.java and WifiShellCommand.java in packages/modules/Wifi. It departs from them in these ways. A
// refusal comes with its reason, where Android returns false. A network that is saved while the phone has none is
// joined at once, as in Android, but not if it is marked against auto-join. The hotspot's broadcast is sticky, as it
// was before Android 12, and tells only of tethering. The network agent has no score. There are no users, device
// owners or carriers.
package wifiservice
