package main_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// chains are call chains of the real sources. In the trace each step must follow from the one before it.
var chains = []struct{ args, steps string }{
	{"scan", `WifiManager.startScan IWifiManager.startScan BinderProxy.transact IPCThreadState::talkWithDriver
		binder_transaction binder_thread_read onTransact WifiServiceImpl.startScan WifiStateMachine.startScan
		StateMachine.sendMessage WifiStateMachine.handleScanRequest WifiStateMachine.startScanNative WifiNative.scan
		WifiNative.doBooleanCommand wifi_command wpa_ctrl_request
		wpa_supplicant_global_ctrl_iface_receive wpa_supplicant_global_ctrl_iface_process wpas_global_ctrl_iface_ifname
		wpa_supplicant_ctrl_iface_process wpas_ctrl_scan wpa_supplicant_req_scan wpa_supplicant_scan
		wpa_supplicant_trigger_scan radio_add_work wpas_trigger_scan_cb wpa_drv_scan driver_nl80211_scan2
		wpa_driver_nl80211_scan nl80211_scan_common
		nl80211_trigger_scan rdev_scan wlan_hdd_cfg80211_scan VosMCThread VosTXThread VosRXThread
		wpa_ctrl_recv wifi_wait_for_event BroadcastReceiver.onReceive`},
	{"scan --android 13", `ScannerImpl::scan ScanUtils::Scan NetlinkManager::SendMessageAndGetAckOrError
		NetlinkManager::SendMessageAndGetSingleResponseOrError NetlinkManager::SendMessageAndGetResponses
		NetlinkManager::SendMessageInternal nl80211_trigger_scan rdev_scan NetlinkManager::ReceivePacketAndRunHandler
		NetlinkManager::BroadcastHandler ScannerImpl::OnScanResultsReady BroadcastReceiver.onReceive`},
	{"service", `ContextImpl.getSystemService defaultServiceManager BpServiceManager::getService
		IServiceManager.checkService BpBinder::transact IPCThreadState::self IPCThreadState::transact
		IPCThreadState::writeTransactionData IPCThreadState::waitForResponse IPCThreadState::talkWithDriver
		binder_transaction binder_thread_read do_find_service binder_send_reply binder_transaction
		binder_get_ref_for_node binder_thread_read Parcel::readStrongBinder unflatten_binder
		ProcessState::getStrongProxyForHandle ProcessState::lookupHandleLocked BpBinder::linkToDeath
		IPCThreadState::requestDeathNotification BpBinder::unlinkToDeath`},
	{"service batteryproperties --kill", `BpBinder::linkToDeath binder_node_release binder_thread_read
		BpBinder::sendObituary DeathRecipient::binderDied`},
	{"battery", `kobject_uevent_env uevent_event healthd_battery_update BatteryMonitor::update
		healthd_mode_android_battery_update notifyListeners BatteryListener.batteryPropertiesChanged
		BatteryService.update BroadcastReceiver.onReceive BatteryManager.queryProperty
		BatteryPropertiesRegistrar::getProperty BatteryMonitor::getProperty`},
	{"battery --mode android", `healthd_init healthd_mode_android_init BatteryPropertiesRegistrar::publish
		do_add_service binder_link_to_death wakealarm_init wakealarm_set_interval uevent_init BatteryMonitor::init
		BatteryService.onStart BatteryPropertiesRegistrar::registerListener healthd_battery_update`},
	{"battery --mode charger", `uevent_event healthd_battery_update healthd_mode_charger_battery_update
		handle_power_supply_state`},
	{"battery --mode recovery", `wakealarm_event periodic_chores healthd_battery_update BatteryMonitor::update`},
	{"enable", `WifiManager.setWifiEnabled WifiServiceImpl.setWifiEnabled WifiNative.loadDriver wifi_load_driver
		hdd_module_init vos_sched_open WifiNative.startSupplicant wifi_start_supplicant ensure_entropy_file_exists
		service_start wpa_supplicant_add_iface WifiNative.connectToSupplicantNative wifi_connect_to_supplicant
		wpa_ctrl_open wpa_ctrl_attach wpa_supplicant_ctrl_iface_attach broadcastIntentLocked
		BroadcastReceiver.onReceive`},
	{"hotspot", `NetworkManagementService.startAccessPoint NetworkManagementService.wifiFirmwareReload
		NativeDaemonConnector.execute wifi_change_fw_path SoftapController::setSoftap SoftapController::startSoftap`},
	{"scan --android 15", `WifiManager.startScan WifiServiceImpl.startScan ScanRequestProxy.startScan
		WifiScanningServiceImpl.tryToStartNewScan WificondScannerImpl.startSingleScan WifiNative.scan ScannerImpl::scan
		nl80211_trigger_scan cfg80211_scan_done WificondScannerImpl.pollLatestScanData
		WifiScanningServiceImpl.reportScanResults BroadcastReceiver.onReceive`},
	{"enable --android 15", `WifiManager.setWifiEnabled WifiServiceImpl.setWifiEnabled ActiveModeWarden.wifiToggled
		WifiConnectivityManager.startSingleScan nl80211_trigger_scan WifiConnectivityManager.handleScanResults`},
	{"roam --android 15", `WifiConnectivityManager.startSingleScan WifiConnectivityManager.handleScanResults
		WifiNetworkSelector.selectNetwork ClientModeImpl.startRoamToNetwork ISupplicantStaIface.reassociate
		wpa_supplicant_install_ptk ClientModeImpl.reportConnectionAttemptEnd`},
	{"roam", roamChain},
	{"roam --android 13", roamChain},
	{"roam Office", roamChain},
	{"roam --world ../../scenarios/roaming.yaml", roamChain},
}

const roamChain = `WifiStateMachine.fetchRssiLinkSpeedAndFrequencyNative WifiStateMachine.handleScanRequest
	WifiAutoJoinController.attemptRoam wpa_supplicant_ctrl_iface_roam sme_associate wpa_supplicant_install_ptk
	dhcp_do_request_renew`

// furthest returns how many of the steps lie, in order, on one chain of causes.
func furthest(events []event, steps []string) int {
	passed, most := map[int]int{}, 0
	for _, e := range events {
		n := passed[e.Parent]
		if n < len(steps) && e.Name == steps[n] {
			n++
		}
		passed[e.ID], most = n, max(most, n)
	}
	return most
}

func TestTracesFollowTheRealCallChains(t *testing.T) {
	t.Parallel()
	for _, chain := range chains {
		t.Run(chain.args, func(t *testing.T) {
			args := slices.Concat([]string{"trace", "--json"}, strings.Fields(chain.args))
			steps := strings.Fields(chain.steps)
			events := jsonLines[event](t, wifistack(t, args...))
			assert.Empty(t, steps[furthest(events, steps):], "the chain breaks here")
		})
	}
}

func TestDepthStaysOutOfTheFirstLook(t *testing.T) {
	t.Parallel()
	assert.NotContains(t, wifistack(t, "trace", "scan"), "talkWithDriver")
	assert.Contains(t, wifistack(t, "trace", "scan", "--all"), "talkWithDriver")
	assert.Contains(t, wifistack(t, "trace", "service"), "talkWithDriver", "that job is about Binder")
}

func TestRoamSaysWhyThePhoneMoved(t *testing.T) {
	t.Parallel()
	_, why, _ := strings.Cut(wifistack(t, "trace", "roam"), "phone moved from home to home-2")
	assert.Regexp(t, `(?s)10\.1\.0\.2.* -7\d dBm, down from -6\d.* a gain of \d+ dB where a move needs 8`, why)

	dark := write(t, "dark.yaml", "access_points: [{name: hall, ssid: Net}]\ndevices: [{screen: off}]\n")
	assert.Regexp(t, `(?s)from hall to hall-2.* dBm, below -70`, wifistack(t, "trace", "roam", "--world", dark))
}

func TestRoamThatDoesNotHappenIsExplained(t *testing.T) {
	t.Parallel()
	for x, remedy := range map[string]string{"8": "further apart", "900": "closer together"} {
		world := "access_points: [{ssid: Net, position: [3, 0]}, {ssid: Net, position: [" + x + ", 0]}]\n"
		r := try(t, "trace", "roam", "--world", write(t, "w.yaml", world))
		assert.Equal(t, 1, r.status)
		assert.Contains(t, r.stderr, remedy)
	}
}

func TestOnlyAndroidModeStartsTheFramework(t *testing.T) {
	t.Parallel()
	for mode, framework := range map[string]bool{"android": true, "charger": false, "recovery": false} {
		out := wifistack(t, "trace", "battery", "--mode", mode)
		assert.Contains(t, out, "battery l=65 ", mode)
		assert.Equal(t, framework, strings.Contains(out, "BATTERY_CHANGED"), mode)
		assert.Equal(t, mode == "charger", strings.Contains(out, "charger: shutting down"), mode)
	}
}

func TestLookupOfAnUnknownServiceShowsItsFiveTries(t *testing.T) {
	t.Parallel()
	r := try(t, "trace", "service", "wfii", "--all")
	require.Equal(t, 1, r.status)
	assert.Equal(t, 5, strings.Count(r.stdout, "wfii: not found"))
	assert.Contains(t, r.stderr, "activity, battery, batteryproperties, wifi")
}

func TestAJobsFlagIsRefusedForOtherJobs(t *testing.T) {
	t.Parallel()
	for _, line := range []string{"scan --kill", "service --mode charger", "battery --mode off", "enable now",
		"scan --security wpa2", "roam --security wep", "connect --back", "roam --compare --all",
		"roam --security open --fast-transition"} {
		assert.Equal(t, 2, try(t, strings.Fields("trace "+line)...).status, line)
	}
}
