package driver

import (
	"github.com/wifistack/wifistack/sim/trace"
)

const (
	hdd = "prima: CORE/HDD/src/"
	lim = "prima: CORE/MAC/src/pe/lim/"
	vos = "prima: CORE/VOSS/src/vos_sched.c"
)

func point(dir trace.Direction, name, source, doc string) *trace.Point {
	return &trace.Point{Layer: trace.Driver, Dir: dir, Name: name, Source: source, Doc: doc}
}

func minor(p *trace.Point) *trace.Point {
	p.Minor = true
	return p
}

// The module and its threads.
var (
	traceLoad = point(trace.Down, "hdd_module_init", hdd+"wlan_hdd_main.c",
		"The module starts its four threads, registers the radio with cfg80211 and creates the network interface.")
	traceUnload = point(trace.Down, "hdd_module_exit", hdd+"wlan_hdd_main.c",
		"The module removes its interfaces and stops its threads.")
	traceThreads = minor(point(trace.Within, "vos_sched_open", vos,
		"The driver starts its main controller (MC), TX, RX and watchdog threads, each asleep on its queues."))
	traceMCThread = minor(point(trace.Down, "VosMCThread", vos,
		"The main controller thread wakes and takes the request. "+
			"Its timers and received frames would have gone first."))
	traceTxThread = minor(point(trace.Down, "VosTXThread", vos,
		"The TX thread takes a finished frame from its queue and gives it to the radio."))
	traceRxThread = minor(point(trace.Up, "VosRXThread", vos,
		"The RX thread takes a received frame from its queue. It deals with data itself, and posts management "+
			"frames to the MC thread."))
	traceWatchdog = point(trace.Within, "VosWDThread", vos,
		"The watchdog thread has found another thread stuck on one message, and shuts the chip down.")
	traceReinit = point(trace.Within, "hdd_wlan_re_init", hdd+"wlan_hdd_early_suspend.c",
		"The chip runs again. The interfaces are still there, but a station must join its network anew.")
)

// Scans.
var (
	traceScan = point(trace.Down, "wlan_hdd_cfg80211_scan", hdd+"wlan_hdd_cfg80211.c",
		"The driver puts the request in the main controller (MC) thread's queue and returns at once. "+
			"The caller does not wait for the scan.")
	traceScanStart = point(trace.Down, "limProcessMlmScanReq", lim+"limProcessMlmReqMessages.c",
		"The MC thread visits the channels in turn. It probes where the law allows; elsewhere it can only wait for "+
			"a beacon, which takes longer.")
	traceScanChannel = minor(point(trace.Down, "limContinueChannelScan", lim+"limProcessMlmReqMessages.c",
		"The radio moves to the next channel and stays for the dwell time."))
	traceScanHeard = minor(point(trace.Up, "limCheckAndAddBssDescription", lim+"limScanResultUtils.c",
		"The scan heard an access point. The whole frame goes up to cfg80211, with its signal level."))
	traceScanDone = point(trace.Up, "hdd_cfg80211_scan_done_callback", hdd+"wlan_hdd_cfg80211.c",
		"The driver has visited the channels that it was given. "+
			"Each access point was reported as it was heard, so only the end is left to tell.")
	traceAbortScan = point(trace.Down, "hdd_abort_mac_scan", hdd+"wlan_hdd_scan.c",
		"The MC thread is asked to skip the remaining channels.")
	traceSchedScan = point(trace.Down, "wlan_hdd_cfg80211_sched_scan_start", hdd+"wlan_hdd_cfg80211.c",
		"The driver will scan on its own timer, and keep quiet unless it hears one of the listed networks.")
	traceSchedScanMatch = point(trace.Up, "hdd_cfg80211_sched_scan_done_callback", hdd+"wlan_hdd_cfg80211.c",
		"A round of the scheduled scan heard a listed network, which is worth waking the host for.")
)
