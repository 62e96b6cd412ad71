package supplicant_test

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim/trace"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

func (r *rig) steps(name string) []trace.Event {
	return slices.DeleteFunc(r.host.Scheduler().Recorder().Events(), func(e trace.Event) bool { return e.Name != name })
}

// ancestry returns the names of the daemon's steps that led to the last one of that name, oldest first.
func (r *rig) ancestry(name string) (names []string) {
	r.t.Helper()
	steps := r.steps(name)
	require.NotEmpty(r.t, steps, name)
	wanted := steps[len(steps)-1].ID
	for _, e := range slices.Backward(r.host.Scheduler().Recorder().Events()) {
		if e.ID != wanted {
			continue
		}
		wanted = e.Parent
		if e.Layer == trace.Supplicant {
			names = slices.Insert(names, 0, e.Name)
		}
	}
	return names
}

func (r *rig) assertChain(want ...string) {
	r.t.Helper()
	got := r.ancestry(want[len(want)-1])
	assert.Equal(r.t, want, got[max(len(got)-len(want), 0):])
}

func TestScanIsOneChainFromSocketToNetlink(t *testing.T) {
	r := startOnAir(t, dot11.Open, "")
	r.client = r.dial(globalSocket)
	for _, options := range []string{"TYPE=ONLY", "freq=2412,2437"} {
		r.do("IFNAME=wlan0 SCAN " + options)
		r.await(scanResults)
		r.assertChain("wpa_supplicant_global_ctrl_iface_receive", "wpa_supplicant_global_ctrl_iface_process",
			"wpas_global_ctrl_iface_ifname", "wpa_supplicant_ctrl_iface_process", "wpas_ctrl_scan",
			"wpa_supplicant_req_scan", "wpa_supplicant_scan", "wpa_supplicant_trigger_scan", "radio_add_work",
			"radio_start_next_work", "wpas_trigger_scan_cb", "wpa_drv_scan", "driver_nl80211_scan2",
			"wpa_driver_nl80211_scan", "nl80211_scan_common")
	}
	requests := r.steps("nl80211_scan_common")
	assert.Equal(t, "SSIDs: 1, frequencies: 0, flags: 0x4000", requests[0].Detail)
	assert.Equal(t, "SSIDs: 1, frequencies: 2, flags: 0x0", requests[1].Detail)
}

func TestTimeoutIsDepletedOnlyWhenASearchMoves(t *testing.T) {
	r := start(t, network(open))
	r.await("CTRL-EVENT-NETWORK-NOT-FOUND")
	r.scan("TYPE=ONLY")
	r.do("SCAN_INTERVAL 60")
	assert.Empty(t, r.steps("eloop_deplete_timeout"))

	r.scan("")
	r.assertChain("wpas_ctrl_scan", "wpa_supplicant_req_scan", "eloop_deplete_timeout", "wpa_supplicant_scan")
	assert.Equal(t, "the scan due in 4.5s is due in 0s", r.steps("eloop_deplete_timeout")[0].Detail)
	assert.Empty(t, r.during(59*time.Second, "CTRL-EVENT-SCAN-STARTED"), "the moved search is not made twice")
}

func TestRefusedScanGoesNoFurther(t *testing.T) {
	r := start(t, "")
	r.do("SCAN")
	assert.Equal(t, "FAIL-BUSY\n", r.ask("SCAN"))
	assert.Equal(t, "refused: the radio is busy", r.steps("wpas_ctrl_scan")[1].Detail)
	assert.Len(t, r.steps("wpa_supplicant_req_scan"), 1)
}

func TestStartUpIsOneChain(t *testing.T) {
	r := startOnAir(t, dot11.Open, network(open, "disabled=1"))
	r.assertChain("wpa_supplicant_global_ctrl_iface_init", "wpa_supplicant_add_iface", "wpa_config_read",
		"wpa_supplicant_ctrl_iface_init", "wpa_driver_nl80211_init", "wpa_supplicant_driver_init", "wpa_supplicant_run")
	assert.Equal(t, "wpa_supplicant.conf, networks: 1", r.steps("wpa_config_read")[0].Detail)
}

func TestGlobalCommandsReachTheirHandlers(t *testing.T) {
	const receive, process = "wpa_supplicant_global_ctrl_iface_receive", "wpa_supplicant_global_ctrl_iface_process"
	r := start(t, "")
	r.client = r.dial(globalSocket)
	r.do("ATTACH", "DETACH")
	r.assertChain(receive, "wpa_supplicant_ctrl_iface_attach")
	r.assertChain(receive, "wpa_supplicant_ctrl_iface_detach")
	for _, c := range [][2]string{
		{"INTERFACES", "wpa_supplicant_global_iface_interfaces"},
		{"STATUS", "wpas_global_ctrl_iface_status"},
		{"SET update_config 1", "wpas_global_ctrl_iface_set"},
		{"SAVE_CONFIG", "wpas_global_ctrl_iface_save_config"},
		{"SUSPEND", "wpas_notify_suspend"},
		{"RESUME", "wpas_notify_resume"},
		{"INTERFACE_REMOVE wlan0", "wpa_supplicant_global_iface_remove"},
		{"INTERFACE_ADD wlan0", "wpa_supplicant_global_iface_add"},
		{"TERMINATE", "wpa_supplicant_terminate_proc"},
	} {
		assert.Empty(t, r.steps(c[1]))
		assert.NotEqual(t, ctrl.Fail, r.ask("%s", c[0]))
		r.assertChain(receive, process, c[1])
	}
}
