package hostapd_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/supplicant/ctrl"
	"github.com/wifistack/wifistack/supplicant/hostapd"
)

func managed(c *hostapd.Config) { c.NeighborReports, c.BSSTransition = true, true }

// newManagedSite returns a station that supports 802.11v, and another router of its network.
func newManagedSite(t *testing.T) (*client, *router) {
	routers := newSite(t, network(dot11.WPA2, managed), network(dot11.WPA2, func(c *hostapd.Config) { c.Freq = 5180 }))
	c := routers[0].newClient(dot11.AKMPSK)
	c.extra = c.extra.WithExtendedCapabilities(nil, frame.ExtCapBSSTransition)
	c.join().events()
	return c, routers[1]
}

func (c *client) askNeighbors(elements frame.Elements) (freqs []dot11.Freq) {
	c.send(frame.KindAction, frame.NeighborRequest{Token: 7, Elements: elements}.Append(nil))
	response, err := frame.ParseNeighborResponse(c.next(frame.KindAction))
	require.NoError(c.t, err)
	assert.EqualValues(c.t, 7, response.Token)
	for _, report := range response.Reports {
		freqs = append(freqs, report.Freq())
	}
	return freqs
}

func (c *client) transitionRequest() frame.BTMRequest {
	c.sched.Settle()
	request, err := frame.ParseBTMRequest(c.next(frame.KindAction))
	require.NoError(c.t, err)
	return request
}

func TestNeighborReports(t *testing.T) {
	c, other := newManagedSite(t)
	assert.NotZero(t, c.beacon().Capability&frame.CapRadioMeasure)
	assert.Equal(t, []dot11.Freq{5180, 2437}, c.askNeighbors(nil))
	other.request("DISABLE")
	assert.Equal(t, []dot11.Freq{2437}, c.askNeighbors(nil))

	const report = " nr=02000001000903000000510107"
	assert.Equal(t, ctrl.OK, c.request(`SET_NEIGHBOR 02:00:00:01:00:09 ssid="Guest net"`+report))
	assert.Contains(t, c.request("SHOW_NEIGHBOR"), "02:00:00:01:00:09 ssid=4775657374206e6574"+report+"\n")
	assert.Equal(t, []dot11.Freq{2437}, c.askNeighbors(nil))
	assert.Equal(t, []dot11.Freq{2412}, c.askNeighbors(frame.Elements{}.WithSSID("Guest net")))
	assert.Equal(t, ctrl.OK, c.request("REMOVE_NEIGHBOR 02:00:00:01:00:09"))
	assert.Empty(t, c.askNeighbors(frame.Elements{}.WithSSID("Guest net")))
	for _, operands := range []string{"02:00:00:01:00:09" + report, `02:00:00:01:00:09 ssid="a" nr=02`, "x"} {
		assert.Equal(t, ctrl.Fail, c.request("SET_NEIGHBOR "+operands), operands)
	}
}

func TestARouterWithout80211kAndVKeepsQuiet(t *testing.T) {
	_, r := newManagedSite(t)
	c := r.newClient(dot11.AKMPSK).join()
	c.send(frame.KindAction, frame.NeighborRequest{Token: 1}.Append(nil))
	c.send(frame.KindAction, frame.BTMQuery{Token: 1}.Append(nil))
	assert.Empty(t, c.Frames)
	assert.Equal(t, ctrl.Fail, r.request("SHOW_NEIGHBOR"))
	assert.ErrorIs(t, r.RequestTransition(c.Addr, r.Daemon, 0), hostapd.ErrNoBSSTransition)
}

func TestRequestTransition(t *testing.T) {
	c, other := newManagedSite(t)
	old := c.newClient(dot11.AKMPSK).join()
	require.ErrorIs(t, c.RequestTransition(old.Addr, other.Daemon, 0), hostapd.ErrStationNoBSSTransition)
	require.ErrorContains(t, c.RequestTransition(c.Addr, other.Daemon, 2*time.Hour), "at most 1h51m50s")

	require.NoError(t, c.RequestTransition(c.Addr, other.Daemon, 5*time.Second))
	request := c.transitionRequest()
	assert.Equal(t, frame.BTMPreferredList|frame.BTMAbridged|frame.BTMDisassocImminent, request.Mode)
	assert.EqualValues(t, 49, request.DisassocTimer)
	assert.Equal(t, other.kernel.Addr, request.Candidates[0].BSSID)
	c.send(frame.KindAction, frame.BTMResponse{Token: request.Token, Status: frame.BTMRejectNoCandidates}.Append(nil))
	assert.Contains(t, c.events(), "BSS-TM-RESP 02:00:00:02:00:01 status_code=7 bss_termination_delay=0")
	c.sched.Sleep(5 * time.Second)
	assert.True(t, c.connected())
	c.sched.Sleep(20 * time.Millisecond)
	assert.Equal(t, dot11.ReasonPrevAuthNotValid, c.reason(frame.KindDisassoc))
}

func TestTransitionCommandAndQuery(t *testing.T) {
	c, other := newManagedSite(t)
	command := "BSS_TM_REQ " + c.Addr.String()
	const options = " pref=1 disassoc_timer=10 neighbor=02:00:00:01:00:09,0x0003,81,1,7,0301ff"
	require.Equal(t, ctrl.OK, c.request(command+options))
	assert.Equal(t, frame.BTMRequest{
		Token: 1, Mode: frame.BTMPreferredList, DisassocTimer: 10, Validity: 1,
		Candidates: []frame.NeighborReport{{
			BSSID: dot11.MAC{2, 0, 0, 1, 0, 9}, Info: 3, Class: 81, Channel: 1, PHY: 7,
			Subelements: frame.Elements{3, 1, 255},
		}},
	}, c.transitionRequest())
	c.join().sched.Sleep(2 * time.Second)
	assert.True(t, c.connected(), "the timer ends with its association")
	for _, option := range []string{" mbo=1:0:1", " neighbor=02:00:00:01:00:09,0", " disassoc_timer=65536"} {
		assert.Equal(t, ctrl.Fail, c.request(command+option), option)
	}

	c.send(frame.KindAction, frame.BTMQuery{Token: 9}.Append(nil))
	answer := c.transitionRequest()
	assert.EqualValues(t, 9, answer.Token)
	require.Len(t, answer.Candidates, 1)
	assert.Equal(t, other.kernel.Addr, answer.Candidates[0].BSSID)
}
