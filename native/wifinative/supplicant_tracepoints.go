package wifinative

import "github.com/wifistack/wifistack/sim/trace"

const (
	sourceStaFolder = "packages/modules/Wifi: service/java/com/android/server/wifi/"

	sourceStaIfaceHal     = sourceStaFolder + "SupplicantStaIfaceHal.java"
	sourceStaNetworkHal   = sourceStaFolder + "SupplicantStaNetworkHalAidlImpl.java"
	sourceStaCallback     = sourceStaFolder + "SupplicantStaIfaceCallbackAidlImpl.java"
	sourceStaIfaceHalAidl = sourceStaFolder + "SupplicantStaIfaceHalAidlImpl.java"
	sourceStaMonitor      = sourceStaFolder + "WifiMonitor.java"
)

func staPoint(dir trace.Direction, name, source, doc string) *trace.Point {
	return &trace.Point{Layer: trace.Native, Dir: dir, Name: name, Source: source, Doc: doc}
}

func staMinor(dir trace.Direction, name, source, doc string) *trace.Point {
	return &trace.Point{Layer: trace.Native, Dir: dir, Name: name, Source: source, Doc: doc, Minor: true}
}

var (
	pointSupplicantStart = staPoint(trace.Down, "SupplicantStaIfaceHal.startDaemon", sourceStaIfaceHal,
		"The framework looks up the supplicant's Binder service, and asks to hear of its death.")
	pointSupplicantDied = staPoint(trace.Up, "SupplicantStaIfaceHalAidlImpl.supplicantServiceDiedHandler",
		sourceStaIfaceHalAidl,
		"The supplicant has died, and every object that it handed out with it.")
	pointSupplicantTerminate = staPoint(trace.Down, "SupplicantStaIfaceHal.terminate", sourceStaIfaceHal,
		"No interface needs the supplicant any more, so it is asked to end.")
	pointSupplicantSetup = staPoint(trace.Down, "SupplicantStaIfaceHal.setupIface", sourceStaIfaceHal,
		"The supplicant is given the interface, and an object to call with its events.")
	pointSupplicantTeardown = staPoint(trace.Down, "SupplicantStaIfaceHal.teardownIface", sourceStaIfaceHal,
		"The supplicant leaves its network and gives the interface up.")
	pointSupplicantConnect = staPoint(trace.Down, "SupplicantStaIfaceHal.connectToNetwork", sourceStaIfaceHal,
		"The supplicant holds one network at a time, so it has nothing to choose. The last one is removed, unless "+
			"it is the same, and this one is added and selected.")
	pointSupplicantSave = staPoint(trace.Down, "SupplicantStaNetworkHalAidlImpl.saveWifiConfiguration",
		sourceStaNetworkHal,
		"The network's name, security and password go to the supplicant, a Binder call for each setting.")
	pointSupplicantRoam = staPoint(trace.Down, "SupplicantStaIfaceHal.roamToNetwork", sourceStaIfaceHal,
		"The network is pinned to another access point, and the supplicant is told to associate again. The old "+
			"link lasts until it does.")
	pointSupplicantPin = staMinor(trace.Down, "SupplicantStaIfaceHal.setCurrentNetworkBssid", sourceStaIfaceHal,
		"The supplicant is told which access point of the network it may use.")
	pointSupplicantDisable = staMinor(trace.Down, "SupplicantStaIfaceHal.disableCurrentNetwork", sourceStaIfaceHal,
		"The supplicant is to stop trying the network: whether to try again is the framework's decision.")
	pointSupplicantRemoveAll = staMinor(trace.Down, "SupplicantStaIfaceHal.removeAllNetworks", sourceStaIfaceHal,
		"The supplicant forgets its networks. The saved ones are the framework's, and stay.")
	pointSupplicantDisconnect = staPoint(trace.Down, "SupplicantStaIfaceHal.disconnect", sourceStaIfaceHal,
		"The supplicant is told to leave, and to join nothing until it is asked to.")
	pointSupplicantReassociate = staPoint(trace.Down, "SupplicantStaIfaceHal.reassociate", sourceStaIfaceHal,
		"The supplicant is told to choose an access point of its network anew.")
	pointSupplicantAutoReconnect = staMinor(trace.Down, "SupplicantStaIfaceHal.enableAutoReconnect", sourceStaIfaceHal,
		"The supplicant is told whether it may rejoin by itself when a link ends.")
	pointSupplicantPowerSave = staMinor(trace.Down, "SupplicantStaIfaceHal.setPowerSave", sourceStaIfaceHal,
		"The radio may doze between beacons, or is kept awake.")
	pointSupplicantCountry = staMinor(trace.Down, "SupplicantStaIfaceHal.setCountryCode", sourceStaIfaceHal,
		"The supplicant passes the country on to the kernel, which derives the legal channels from it.")
	pointSupplicantAddress = staMinor(trace.Down, "SupplicantStaIfaceHal.getMacAddress", sourceStaIfaceHal,
		"The supplicant is asked which address the interface has now.")
	pointSupplicantSignalPoll = staMinor(trace.Down, "SupplicantStaIfaceHal.getSignalPollResults", sourceStaIfaceHal,
		"The supplicant is asked for the link's signal, rates and frequency.")
	pointSupplicantCapabilities = staMinor(trace.Down, "SupplicantStaIfaceHal.getConnectionCapabilities",
		sourceStaIfaceHal,
		"The supplicant is asked for the link's generation of Wi-Fi, width and streams.")
	pointSupplicantKeepKey = staMinor(trace.Within, "SupplicantStaIfaceHalAidlImpl.addPmkCacheEntry",
		sourceStaIfaceHalAidl,
		"The framework keeps the master key that SAE or EAP gave, so that the next join can skip that exchange.")
	pointSupplicantForgetKeys = staMinor(trace.Within, "SupplicantStaIfaceHal.removeNetworkCachedData",
		sourceStaIfaceHal,
		"The master keys kept for a network are dropped, so that the next join proves the password again.")
	pointSupplicantState = staMinor(trace.Up, "SupplicantStaIfaceCallbackAidlImpl.onSupplicantStateChanged",
		sourceStaCallback,
		"The supplicant has moved to another state. The event gets the framework's id for the network.")
	pointSupplicantCompleted = staPoint(trace.Up,
		"SupplicantStaIfaceCallbackAidlImpl.handleSupplicantStateChangedEvent",
		sourceStaCallback,
		"The HAL has no callback for a connection: the state COMPLETED stands for one.")
	pointSupplicantDisconnected = staPoint(trace.Up, "SupplicantStaIfaceCallbackAidlImpl.onDisconnected",
		sourceStaCallback,
		"The link has ended. The state that it ended in tells whether the password is to blame.")
	pointSupplicantRejected = staPoint(trace.Up, "SupplicantStaIfaceCallbackAidlImpl.onAssociationRejected",
		sourceStaCallback,
		"The access point has refused the phone, or has not answered.")
	pointSupplicantTimeout = staPoint(trace.Up, "SupplicantStaIfaceCallbackAidlImpl.onAuthenticationTimeout",
		sourceStaCallback,
		"The access point accepted the phone, but the two did not agree on keys in time.")
	pointSupplicantNotFound = staPoint(trace.Up, "SupplicantStaIfaceCallbackAidlImpl.onNetworkNotFound",
		sourceStaCallback,
		"A scan of the supplicant's own has found no access point that fits the network.")
	pointSupplicantWrongPassword = staPoint(trace.Up, "WifiMonitor.broadcastAuthenticationFailureEvent",
		sourceStaMonitor,
		"No access point says that a password is wrong, or why EAP failed. "+
			"The framework infers it from where the attempt broke off.")
	traceAuxiliary = staMinor(trace.Up, "WifiMonitor.broadcastAuxiliarySupplicantEvent", sourceStaMonitor,
		"The supplicant remarks on the attempt: which EAP method it uses, or why it does not trust the server.")
	traceBSSTransition = staPoint(trace.Up, "WifiMonitor.broadcastBssTmHandlingDoneEvent", sourceStaMonitor,
		"The access point has asked the phone to move to another. The supplicant has answered; 0 means that it will.")
)
