package hal

import (
	"strings"

	"github.com/wifistack/wifistack/sim/trace"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

const (
	sourceWifi = "hardware/libhardware_legacy: wifi/wifi.c"
	sourceDHCP = "system/core: libnetutils/dhcp_utils.c"

	docCommand = "The command leaves system_server as one datagram on a Unix socket. " +
		"The caller waits up to 10 s for the reply."
	docEvent = "The monitor thread wakes with a datagram from wpa_supplicant, and strips the <3> that gives its " +
		"level."
)

var (
	traceLoadDriver = &trace.Point{
		Layer: trace.HAL, Dir: trace.Down, Name: "wifi_load_driver", Source: sourceWifi,
		Doc: "Inserts the driver's kernel module, which registers the radio and creates wlan0.",
	}
	traceIsLoaded = &trace.Point{
		Layer: trace.HAL, Dir: trace.Within, Name: "is_wifi_driver_loaded", Source: sourceWifi, Minor: true,
		Doc: "Looks for the driver among the kernel's modules. An earlier system_server may have left it there.",
	}
	traceUnloadDriver = &trace.Point{
		Layer: trace.HAL, Dir: trace.Down, Name: "wifi_unload_driver", Source: sourceWifi,
		Doc: "Removes the driver's kernel module. With Wi-Fi off, the radio draws no power.",
	}
	traceChangeFirmware = &trace.Point{
		Layer: trace.HAL, Dir: trace.Down, Name: "wifi_change_fw_path", Source: sourceWifi,
		Doc: "Many chips need other firmware to be an access point. A module parameter tells the driver which to use.",
	}
	traceStartSupplicant = &trace.Point{
		Layer: trace.HAL, Dir: trace.Down, Name: "wifi_start_supplicant", Source: sourceWifi,
		Doc: "system_server may not start daemons itself. It asks init, and waits for init.svc.wpa_supplicant to " +
			"say running.",
	}
	traceEntropy = &trace.Point{
		Layer: trace.HAL, Dir: trace.Within, Name: "ensure_entropy_file_exists", Source: sourceWifi, Minor: true,
		Doc: "A phone has little randomness just after booting, so the daemons keep some in a file. " +
			"The first start makes it.",
	}
	traceStopSupplicant = &trace.Point{
		Layer: trace.HAL, Dir: trace.Down, Name: "wifi_stop_supplicant", Source: sourceWifi, Minor: true,
		Doc: "Asks init to kill wpa_supplicant, if there is one. This works even when the daemon hangs.",
	}
	traceConnect = &trace.Point{
		Layer: trace.HAL, Dir: trace.Down, Name: "wifi_connect_to_supplicant", Source: sourceWifi,
		Doc: "Opens two connections to the daemon: one for commands and their replies, and one that waits for events.",
	}
	traceClose = &trace.Point{
		Layer: trace.HAL, Dir: trace.Down, Name: "wifi_close_supplicant_connection", Source: sourceWifi, Minor: true,
		Doc: "Closes both connections, which also wakes the thread that waits for events.",
	}
	traceMaxTxPower = &trace.Point{
		Layer: trace.HAL, Dir: trace.Down, Name: "set_max_tx_power",
		Source: "hardware/qcom/wlan: libmaxtxpower/wifi_maxtxpower.c",
		Doc:    "A chip maker's addition to the HAL. The limit reaches the driver as a private command.",
	}
	traceCommand = &trace.Point{
		Layer: trace.HAL, Dir: trace.Down, Name: "wifi_command", Source: sourceWifi, Doc: docCommand,
	}
	traceRoutineCommand = &trace.Point{
		Layer: trace.HAL, Dir: trace.Down, Name: "wifi_command", Source: sourceWifi, Doc: docCommand, Minor: true,
	}
	traceEvent = &trace.Point{
		Layer: trace.HAL, Dir: trace.Up, Name: "wifi_wait_for_event", Source: sourceWifi, Doc: docEvent,
	}
	traceRoutineEvent = &trace.Point{
		Layer: trace.HAL, Dir: trace.Up, Name: "wifi_wait_for_event", Source: sourceWifi, Doc: docEvent, Minor: true,
	}
	traceDHCPRequest = &trace.Point{
		Layer: trace.HAL, Dir: trace.Down, Name: "dhcp_do_request", Source: sourceDHCP,
		Doc: "Has dhcpcd ask the network for an IP address, and waits up to 30 s for the outcome.",
	}
	traceDHCPRenew = &trace.Point{
		Layer: trace.HAL, Dir: trace.Down, Name: "dhcp_do_request_renew", Source: sourceDHCP,
		Doc: "An address is only lent. Well before the lease ends, dhcpcd asks the server to extend it.",
	}
	traceDHCPResult = &trace.Point{
		Layer: trace.HAL, Dir: trace.Up, Name: "fill_ip_info", Source: sourceDHCP,
		Doc: "The address, gateway and DNS servers that dhcpcd obtained go back to the framework, or the reason why " +
			"there are none.",
	}
)

// commandPoint singles out the commands that carry a user's request.
func commandPoint(command string) *trace.Point {
	_, command = ctrl.CutInterface(command)
	switch verb, _, _ := strings.Cut(command, " "); verb {
	case "SCAN", "BSS", "SELECT_NETWORK", "DISCONNECT", "REASSOCIATE", "ROAM", "TERMINATE":
		return traceCommand
	}
	return traceRoutineCommand
}

// eventPoint singles out the events that end a request.
func eventPoint(event string) *trace.Point {
	switch name, _, _ := strings.Cut(strings.TrimPrefix(event, "CTRL-EVENT-"), " "); name {
	case "SCAN-RESULTS", "SCAN-FAILED", "CONNECTED", "DISCONNECTED", "AUTH-REJECT", "ASSOC-REJECT",
		"SSID-TEMP-DISABLED", "TERMINATING":
		return traceEvent
	}
	return traceRoutineEvent
}
