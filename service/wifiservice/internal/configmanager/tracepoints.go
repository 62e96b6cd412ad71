package configmanager

import "github.com/wifistack/wifistack/sim/trace"

const source = "packages/modules/Wifi: service/java/com/android/server/wifi/WifiConfigManager.java"

func point(name, doc string) *trace.Point {
	return &trace.Point{Layer: trace.Service, Dir: trace.Within, Name: name, Source: source, Doc: doc}
}

func minor(name, doc string) *trace.Point {
	return &trace.Point{Layer: trace.Service, Dir: trace.Within, Name: name, Source: source, Doc: doc, Minor: true}
}

var (
	traceLoad = minor("WifiConfigManager.loadFromStore",
		"The saved networks are read from WifiConfigStore.xml. The supplicant no longer keeps any.")
	traceWrite = minor("WifiConfigManager.writeBufferedData",
		"What the phone has learnt about its networks is written to WifiConfigStore.xml, at most every ten seconds.")
	traceAdd = point("WifiConfigManager.addOrUpdateNetwork",
		"The framework keeps the network. One saved with WPA2 may also use WPA3, and an open one OWE; "+
			"^ marks such an upgrade.")
	traceDisplace = point("WifiConfigManager.removeExcessNetworks",
		"A network goes so that another can come: apps may save 200 between them, and a saved network takes the "+
			"place of one that an app only asked for.")
	traceRemove = point("WifiConfigManager.removeNetwork",
		"A network is forgotten. Only the app that added it, or Settings, may do that.")
	traceInsecure = point("WifiConfigManager.addOrUpdateNetworkInternal",
		"The network names no authority, or no server, so an impostor could pose as it. Only the user may choose that.")
	traceRemoveKeys = &trace.Point{
		Layer: trace.Service, Dir: trace.Within, Name: "WifiKeyStore.removeKeys", Minor: true,
		Source: "packages/modules/Wifi: service/java/com/android/server/wifi/WifiKeyStore.java",
		Doc:    "The certificates and the key that no other network needs leave the keystore.",
	}
	traceEnable = minor("WifiConfigManager.enableNetwork",
		"The network may be chosen again. Its failures are forgotten, and its access points unblocked.")
	traceDisable = point("WifiConfigManager.disableNetwork",
		"The network is kept out of selection until someone enables it or asks to join it.")
	traceAutojoin = point("WifiConfigManager.allowAutojoin",
		"The user says whether the phone may join this network unasked.")
	traceConnected = minor("WifiConfigManager.updateNetworkAfterConnect",
		"The network has worked, so its failures are forgotten, and later ones are less likely to be a wrong password.")
	traceNoInternetExpected = point("WifiConfigManager.setNetworkNoInternetAccessExpected",
		"The user wants this network even without internet, so selection no longer holds that against it.")
	traceChoice = point("WifiConfigManager.setLegacyUserConnectChoice",
		"The user chose this network while others were in range. Each of those remembers it, and selection will "+
			"follow that choice over its own scores.")
	traceUserDisabled = point("WifiConfigManager.userTemporarilyDisabledNetwork",
		"The user has disconnected, so the phone stays off this network until it has been out of range for an hour.")
	traceMAC = point("WifiConfigManager.getRandomizedMacAndUpdateIfNeeded",
		"The phone shows each network a different address, so that it cannot be followed from one to the next. "+
			"A persistent one is a keyed hash of the network's name and security.")
)
