package wifihal

import "github.com/wifistack/wifistack/sim/trace"

const (
	source       = "hardware/interfaces: wifi/aidl/default/"
	sourceWifi   = source + "wifi.cpp"
	sourceChip   = source + "wifi_chip.cpp"
	sourceDriver = "frameworks/opt/net/wifi: libwifi_hal/driver_tool.cpp"
)

func point(name, source, doc string) *trace.Point {
	return &trace.Point{Layer: trace.HAL, Dir: trace.Down, Name: name, Source: source, Doc: doc}
}

func minor(name, source, doc string) *trace.Point {
	return &trace.Point{Layer: trace.HAL, Dir: trace.Down, Name: name, Source: source, Doc: doc, Minor: true}
}

var (
	traceStart = point("Wifi::startInternal", sourceWifi,
		"The first interface is about to be needed, so the HAL wakes the chip.")
	traceStop = point("Wifi::stopInternal", sourceWifi,
		"No interface is left, so the HAL switches the chip off. The objects that it handed out are now invalid.")
	traceLoad = point("DriverTool::LoadDriver", sourceDriver,
		"The HAL loads the kernel module, which makes a network interface.")
	traceUnload = point("DriverTool::UnloadDriver", sourceDriver,
		"The HAL unloads the kernel module, and the network interface goes with it.")

	traceConfigure = minor("WifiChip::configureChipInternal", sourceChip,
		"A chip's mode says which interfaces can exist together. Older chips needed other firmware for a hotspot.")
	traceCreateSta = point("WifiChip::createStaIfaceInternal", sourceChip,
		"The HAL brings the station's interface up.")
	traceCreateAP = point("WifiChip::createApIfaceInternal", sourceChip,
		"The hotspot gets an interface on the chip's second radio, so that the station can keep its channel.")
	traceRemoveSta = point("WifiChip::removeStaIfaceInternal", sourceChip,
		"The HAL takes the station's interface down, and gives it the factory's address again.")
	traceRemoveAP = point("WifiChip::removeApIfaceInternal", sourceChip,
		"The hotspot's interface goes, and the chip's second radio is switched off.")
	traceLatency = point("WifiChip::setLatencyModeInternal", sourceChip,
		"For low latency the radio stays awake between beacons, which costs power.")
	traceCountry = point("WifiChip::setCountryCodeInternal", sourceChip,
		"The HAL asks the kernel for a country's rules on channels and power.")
	traceChannels = minor("WifiChip::getUsableChannelsInternal", sourceChip,
		"The HAL lists the channels that the country allows. A station may use some on which no hotspot may start.")

	traceSetMAC = point("WifiIfaceUtil::setMacAddress", source+"wifi_iface_util.cpp",
		"Linux changes an address only while the interface is down, so the HAL takes it down and up again.")
	traceStats = minor("WifiStaIface::getLinkLayerStatsInternal", source+"wifi_sta_iface.cpp",
		"The HAL reads how many frames the link has sent, repeated, lost and received.")
	traceRestart = &trace.Point{
		Layer: trace.HAL, Dir: trace.Up, Name: "onAsyncSubsystemRestart", Source: source + "wifi_legacy_hal.cpp",
		Doc: "The driver's watchdog has restarted the chip, which has lost its state. The HAL tells the framework.",
	}
)
