package wificond

import (
	"strings"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/sim/trace"
)

const (
	sourceManager = "frameworks/base: wifi/java/src/android/net/wifi/nl80211/WifiNl80211Manager.java"
	sourceDaemon  = "system/connectivity/wificond: "
	sourceScanner = sourceDaemon + "scanning/scanner_impl.cpp"
	sourceNetlink = sourceDaemon + "net/netlink_manager.cpp"
	sourceUtils   = sourceDaemon + "scanning/scan_utils.cpp"
)

var (
	traceSetUp = &trace.Point{
		Layer: trace.Native, Dir: trace.Down, Name: "setupInterfaceForClientMode", Source: sourceManager,
		Doc: "The framework finds wificond, asks to hear of its death, and gets a scanner for the interface.",
	}
	traceManagerScan = &trace.Point{
		Layer: trace.Native, Dir: trace.Down, Name: "WifiNl80211Manager.startScan", Source: sourceManager,
		Doc: "Here the two Androids part: 5.1 writes SCAN to wpa_supplicant, and 13 makes a Binder call to wificond.",
	}
	traceDied = &trace.Point{
		Layer: trace.Native, Dir: trace.Up, Name: "WifiNl80211Manager.binderDied", Source: sourceManager,
		Doc: "wificond has died, and its scanner with it. The next call sets the interface up in the new one.",
	}

	traceCreateInterface = &trace.Point{
		Layer: trace.Wificond, Dir: trace.Down, Name: "Server::createClientInterface",
		Source: sourceDaemon + "server.cpp",
		Doc:    "wificond looks the interface up and asks what its radio can do, so that it never requests more.",
	}
	traceScan = &trace.Point{
		Layer: trace.Wificond, Dir: trace.Down, Name: "ScannerImpl::scan", Source: sourceScanner,
		Doc: "The request is fitted to the radio: a scan type that it lacks is dropped, and hidden networks are cut " +
			"to its limit.",
	}
	traceTriggerScan = &trace.Point{
		Layer: trace.Wificond, Dir: trace.Down, Name: "ScanUtils::Scan", Source: sourceUtils,
		Doc: "wificond sends TRIGGER_SCAN and waits only for the acknowledgement. " +
			"Without a link it asks for a random address, so that the phone cannot be followed.",
	}
	traceAbortScan = &trace.Point{
		Layer: trace.Wificond, Dir: trace.Down, Name: "ScannerImpl::abortScan", Source: sourceScanner,
		Doc: "The framework has given up on the scan. The kernel will confirm with SCAN_ABORTED.",
	}
	traceBroadcast = &trace.Point{
		Layer: trace.Wificond, Dir: trace.Up, Name: "NetlinkManager::BroadcastHandler", Source: sourceNetlink,
		Doc: "Sequence number 0 marks a message that answers no request. " +
			"It goes to whoever subscribed for its interface.",
	}
	traceScanDone = &trace.Point{
		Layer: trace.Wificond, Dir: trace.Up, Name: "ScannerImpl::OnScanResultsReady", Source: sourceScanner,
		Doc: "The event says only that the scan is over. wificond passes that on, and keeps no results of its own.",
	}
	traceGetResults = &trace.Point{
		Layer: trace.Wificond, Dir: trace.Down, Name: "ScanUtils::GetScanResult", Source: sourceUtils,
		Doc: "wificond dumps the kernel's BSS table: one message for each access point, then NLMSG_DONE.",
	}
	traceStartPNO = &trace.Point{
		Layer: trace.Wificond, Dir: trace.Down, Name: "ScannerImpl::startPnoScan", Source: sourceScanner,
		Doc: "The saved networks become match sets in START_SCHED_SCAN. " +
			"The driver scans three times at the interval, then at a third of that rate.",
	}
	traceStopPNO = &trace.Point{
		Layer: trace.Wificond, Dir: trace.Down, Name: "ScannerImpl::stopPnoScan", Source: sourceScanner,
		Doc: "The driver need not look any longer, so wificond sends STOP_SCHED_SCAN.",
	}
	tracePNODone = &trace.Point{
		Layer: trace.Wificond, Dir: trace.Up, Name: "ScannerImpl::OnSchedScanResultsReady", Source: sourceScanner,
		Doc: "The driver has heard a saved network, or has ended the scheduled scan without being asked.",
	}
	traceSignalPoll = &trace.Point{
		Layer: trace.Wificond, Dir: trace.Up, Name: "ClientInterfaceImpl::SignalPoll",
		Source: sourceDaemon + "client_interface_impl.cpp", Minor: true,
		Doc: "The kernel keeps the signal and rates of each peer. A station's one peer is its access point.",
	}
	traceAbort = &trace.Point{
		Layer: trace.Wificond, Dir: trace.Within, Name: "CHECK", Source: sourceScanner,
		Doc: "wificond's picture of the kernel is beyond repair, as after a fourth ENODEV. " +
			"It ends itself, and init starts a fresh one.",
	}
)

func netlinkStep(dir trace.Direction, name, doc string) *trace.Point {
	return &trace.Point{
		Layer: trace.Wificond, Dir: dir, Name: "NetlinkManager::" + name, Source: sourceNetlink, Doc: doc, Minor: true,
	}
}

var (
	traceGetAck = netlinkStep(trace.Down, "SendMessageAndGetAckOrError",
		"The command has no reply, so wificond asks for an acknowledgement: an NLMSG_ERROR whose error is 0.")
	traceGetSingle = netlinkStep(trace.Down, "SendMessageAndGetSingleResponseOrError",
		"The request is no dump, so anything but one message in answer is a failure.")
	traceGetResponses = netlinkStep(trace.Down, "SendMessageAndGetResponses",
		"wificond leaves a handler under the request's sequence number, and reads until that has had the whole answer.")
	traceSend = netlinkStep(trace.Down, "SendMessageInternal",
		"The request leaves for the kernel as one datagram.")
	traceReceive = netlinkStep(trace.Up, "ReceivePacketAndRunHandler",
		"One datagram may hold several messages. Each goes to the handler for its sequence number; 0 marks an event.")
)

// scanFlags prints NL80211_SCAN_FLAG bits by name.
type scanFlags uint32

func (f scanFlags) String() string {
	var names []string
	for _, flag := range [...]struct {
		bit  scanFlags
		name string
	}{
		{linux.NL80211_SCAN_FLAG_RANDOM_ADDR, "RANDOM_ADDR"},
		{linux.NL80211_SCAN_FLAG_LOW_SPAN, "LOW_SPAN"},
		{linux.NL80211_SCAN_FLAG_LOW_POWER, "LOW_POWER"},
		{linux.NL80211_SCAN_FLAG_HIGH_ACCURACY, "HIGH_ACCURACY"},
		{linux.NL80211_SCAN_FLAG_COLOCATED_6GHZ, "COLOCATED_6GHZ"},
	} {
		if f&flag.bit != 0 {
			names = append(names, flag.name)
		}
	}
	if names == nil {
		return "none"
	}
	return strings.Join(names, "|")
}
