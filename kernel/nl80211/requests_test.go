package nl80211_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/internal/nlclient"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

func TestAScanGoesDownAndItsResultsComeUp(t *testing.T) {
	r := newRig(t)
	scan := nlclient.Scan{
		SSIDs: []dot11.SSID{"\x00\xff", ""},
		Freqs: []dot11.Freq{2412, lab.Freq},
		IEs:   []byte{127, 1, 4},
		BSSID: lab.BSSID,
		Flags: linux.NL80211_SCAN_FLAG_FLUSH,
	}
	require.NoError(t, r.iface.TriggerScan(scan))
	assert.Equal(
		t,
		cfg80211.ScanParams{
			SSIDs: scan.SSIDs,
			Freqs: scan.Freqs,
			IEs:   scan.IEs,
			BSSID: lab.BSSID,
			Flags: cfg80211.ScanFlush,
		},
		r.wlan0.LastScan,
	)
	done := nlclient.Event{Attrs: r.await(linux.NL80211_CMD_NEW_SCAN_RESULTS)}
	assert.Equal(t, nlclient.Scan{SSIDs: scan.SSIDs, Freqs: scan.Freqs}, done.Scan())

	seen := r.proc.Now()
	r.proc.Sleep(2 * time.Second)
	results, err := r.iface.ScanResults()
	require.NoError(t, err)
	assert.Equal(t, []nlclient.BSS{{
		BSSID: lab.BSSID, Freq: lab.Freq, Signal: lab.Signal, Capability: 1, BeaconInterval: 100,
		IEs: []byte("\x00\x03Lab"), Age: 2 * time.Second, Seen: seen,
	}}, results)
}

func TestBothFormsOfScheduledScanAreRead(t *testing.T) {
	r := newRig(t)
	plans := []nlclient.Plan{{Interval: 20 * time.Second, Iterations: 3}, {Interval: time.Minute}}
	require.NoError(
		t,
		r.iface.StartSchedScan(
			nlclient.Scan{},
			plans,
			[]nlclient.Match{{SSID: "a", MinRSSI: -70}, {SSID: "b"}, {MinRSSI: -80}},
		),
	)
	assert.Equal(t, cfg80211.Schedule{
		Plans:   []cfg80211.ScanPlan{{Interval: 20 * time.Second, Iterations: 3}, {Interval: time.Minute}},
		Matches: []cfg80211.MatchSet{{SSID: "a", MinRSSI: -70}, {SSID: "b", MinRSSI: -80}},
	}, r.wlan0.Schedule)
	require.NoError(t, r.iface.StopSchedScan())
	r.await(linux.NL80211_CMD_SCHED_SCAN_STOPPED)

	require.NoError(
		t,
		r.Do(linux.NL80211_CMD_START_SCHED_SCAN, r.iface.Attrs().U32(linux.NL80211_ATTR_SCHED_SCAN_INTERVAL, 1500)),
	)
	assert.Equal(t, []cfg80211.ScanPlan{{Interval: 2 * time.Second}}, r.wlan0.Schedule.Plans)
}

func TestAStationThatIsNotConnectedHasAnEmptyDump(t *testing.T) {
	r := newRig(t)
	stations, err := r.iface.Stations()
	require.NoError(t, err)
	assert.Empty(t, stations)
	_, err = r.iface.Station(lab.BSSID)
	assert.ErrorIs(t, err, linux.ENOENT)
}

func TestAStationsAccountComesUp(t *testing.T) {
	r := newRig(t)
	r.wlan0.Peers = []cfg80211.StationInfo{
		{
			Addr:      lab.BSSID,
			Connected: time.Minute,
			Inactive:  time.Second,
			Signal:    -61,
			TxRate:    cfg80211.RateInfo{Rate: 650, HT: true, MCS: 7},
			RxRate: cfg80211.RateInfo{
				Rate: 540,
			},
			RxBytes:   1 << 40,
			TxBytes:   2,
			RxPackets: 3,
			TxPackets: 4,
			TxRetries: 5,
			TxFailed:  6,
		},
	}
	station, err := r.iface.Station(lab.BSSID)
	require.NoError(t, err)
	assert.Equal(t, nlclient.Station{
		Addr: lab.BSSID, Connected: time.Minute, Inactive: time.Second, Signal: -61,
		TxRate: phy.Rate{Kbps: 65_000, HT: true, MCS: 7}, RxRate: phy.Rate{Kbps: 54_000},
		RxBytes: 1 << 40, TxBytes: 2, RxPackets: 3, TxPackets: 4, TxRetries: 5, TxFailed: 6,
	}, station)
}

func TestKeysComeNestedOrLoose(t *testing.T) {
	r, data := newRig(t), []byte("sixteen byte key")
	require.NoError(
		t,
		r.iface.NewKey(nlclient.Key{Index: 2, Cipher: dot11.CipherCCMP, Data: data, Sequence: 0x010203040506}),
	)
	require.NoError(t, r.Do(linux.NL80211_CMD_NEW_KEY, r.aboutLab().U8(linux.NL80211_ATTR_KEY_IDX, 0).
		Bytes(linux.NL80211_ATTR_KEY_DATA, data).U32(linux.NL80211_ATTR_KEY_CIPHER, uint32(dot11.CipherCCMP))))
	assert.Equal(t, []cfg80211.Key{
		{KeyID: cfg80211.KeyID{Index: 2}, Cipher: dot11.CipherCCMP, Data: data, Sequence: 0x010203040506},
		{KeyID: cfg80211.KeyID{Peer: lab.BSSID}, Cipher: dot11.CipherCCMP, Data: data},
	}, r.wlan0.Keys)
	require.NoError(t, r.iface.SetDefaultKey(2))
	assert.EqualValues(t, 2, r.wlan0.DefaultKey)
	sequence, err := r.iface.KeySequence(2)
	require.NoError(t, err)
	assert.EqualValues(t, 0x010203040506, sequence)
	for _, event := range r.host.Scheduler().Recorder().Events() {
		if event.Wire != nil {
			assert.NotContains(t, string(event.Wire.Bytes), string(data))
		}
	}
}

func TestFramesGoOnlyToTheirSocketAndStatusesToAll(t *testing.T) {
	r := newRig(t)
	other := newProgram(t, r.host, r.bus)
	require.NoError(t, r.iface.RegisterFrame(0xd0, nil))
	r.wlan0.Emit(r.wlan0.Listener, cfg80211.FrameReceived{Freq: lab.Freq, Signal: -42, Frame: lab.Beacon()})
	assert.EqualValues(t, -42, int32(r.await(linux.NL80211_CMD_FRAME).U32(linux.NL80211_ATTR_RX_SIGNAL_DBM)))

	reply, err := r.Get(linux.NL80211_CMD_FRAME, r.iface.Attrs().Bytes(linux.NL80211_ATTR_FRAME, lab.Beacon()))
	require.NoError(t, err)
	first, _ := other.events.Get(time.Second)
	assert.EqualValues(t, linux.NL80211_CMD_FRAME_TX_STATUS, first.Command)
	assert.Equal(t, reply.U64(linux.NL80211_ATTR_COOKIE), first.Attrs.U64(linux.NL80211_ATTR_COOKIE))
	assert.True(t, first.Attrs.Has(linux.NL80211_ATTR_ACK))
}

func TestSignalReportsAreAskedForAndAnnounced(t *testing.T) {
	r := newRig(t)
	b, threshold := r.iface.Attrs(), int32(-70)
	require.NoError(t, r.Do(linux.NL80211_CMD_SET_CQM, b.Nest(linux.NL80211_ATTR_CQM, func() {
		b.U32(linux.NL80211_ATTR_CQM_RSSI_THOLD, uint32(threshold)).U32(linux.NL80211_ATTR_CQM_RSSI_HYST, 4)
	})))
	assert.Equal(t, []dot11.DBm{-70, 4}, []dot11.DBm{r.wlan0.Threshold, r.wlan0.Hysteresis})
	r.wlan0.Emit(0, cfg80211.SignalCrossed{Level: -70})
	want := nlattr.New().U32(linux.NL80211_ATTR_CQM_RSSI_THRESHOLD_EVENT, linux.NL80211_CQM_RSSI_THRESHOLD_EVENT_HIGH).
		U32(linux.NL80211_ATTR_CQM_RSSI_LEVEL, uint32(threshold))
	assert.Equal(t, want.List(), r.await(linux.NL80211_CMD_NOTIFY_CQM).Nested(linux.NL80211_ATTR_CQM))
}

func TestTimeoutsAreAnnounced(t *testing.T) {
	r := newRig(t)
	r.wlan0.Emit(0, cfg80211.MLMETimeout{Step: cfg80211.Assoc, BSSID: lab.BSSID})
	assert.True(t, r.await(linux.NL80211_CMD_ASSOCIATE).Has(linux.NL80211_ATTR_TIMED_OUT))
	require.NoError(
		t,
		r.Do(linux.NL80211_CMD_CONNECT, r.iface.Attrs().Bytes(linux.NL80211_ATTR_SSID, []byte("Elsewhere"))),
	)
	assert.EqualValues(
		t,
		linux.NL80211_TIMEOUT_SCAN,
		r.await(linux.NL80211_CMD_CONNECT).U32(linux.NL80211_ATTR_TIMEOUT_REASON),
	)
}
