package wifinative

import "github.com/wifistack/wifistack/sim/trace"

const sourceHostapdHal = "packages/modules/Wifi: service/java/com/android/server/wifi/HostapdHalAidlImp.java"

func hostapdPoint(dir trace.Direction, name, doc string) *trace.Point {
	return &trace.Point{Layer: trace.Native, Dir: dir, Name: name, Source: sourceHostapdHal, Doc: doc}
}

var (
	traceHostapdStart = hostapdPoint(trace.Down, "HostapdHalAidlImp.startDaemon",
		"hostapd runs only while there is a hotspot. The framework looks its service up, and asks to hear of its "+
			"events and of its death.")
	traceHostapdTerminate = hostapdPoint(trace.Down, "HostapdHalAidlImp.terminate",
		"The last hotspot is gone, so hostapd is asked to end. That death is expected, and starts no recovery.")
	traceHostapdDied = hostapdPoint(trace.Up, "HostapdHalAidlImp.hostapdServiceDiedHandler",
		"Binder reports that hostapd's process has ended, though nobody asked it to.")
	traceHostapdAdd = hostapdPoint(trace.Down, "HostapdHalAidlImp.addAccessPoint",
		"The hotspot's settings become the HAL's parcelables: one for the radio, and one for the network.")
	traceHostapdRemove = hostapdPoint(trace.Down, "HostapdHalAidlImp.removeAccessPoint",
		"hostapd is told to take the hotspot off the air.")
	traceHostapdDisconnect = hostapdPoint(trace.Down, "HostapdHalAidlImp.forceClientDisconnect",
		"hostapd admits whoever knows the passphrase, so the framework sends an unwanted client away afterwards.")
	traceHostapdInfo = hostapdPoint(trace.Up, "HostapdHalAidlImp.onApInstanceInfoChanged",
		"The hotspot is on the air, or has changed its channel.")
	traceHostapdClients = hostapdPoint(trace.Up, "HostapdHalAidlImp.onConnectedClientsChanged",
		"A client has joined the hotspot or left it.")
	traceHostapdFailure = hostapdPoint(trace.Up, "HostapdHalAidlImp.onFailure",
		"The hotspot went off the air, though the framework did not ask for that.")
)
