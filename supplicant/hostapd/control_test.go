package hostapd_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

func FuzzCommands(f *testing.F) {
	const station = " 02:00:00:02:00:01"
	f.Add("STATUS\nGET_CONFIG\nSTA-FIRST\nSTA-NEXT" + station + "\nREKEY_GTK\nREKEY_PTK" + station)
	f.Add("DISASSOCIATE" + station + " reason=8\nSTA" + station + "\nDEAUTHENTICATE ff:ff:ff:ff:ff:ff tx=0\nDISABLE\nSTATUS\nENABLE")
	f.Add("SET_NEIGHBOR" + station + " ssid=61 nr=02000001000903000000510107\nSHOW_NEIGHBOR\nREMOVE_NEIGHBOR" + station)
	f.Add("BSS_TM_REQ" + station + " bss_term=0,1 url=a neighbor=02:00:00:01:00:09,0,81,1,7,0301ff\nMIB\nPMKSA")
	f.Add("DENY_ACL ADD_MAC" + station + "\nACCEPT_ACL SHOW\nEAPOL_REAUTH" + station + "\nTRACK_STA_LIST")
	f.Fuzz(func(t *testing.T, script string) {
		if strings.Contains(script, "TERMINATE") || len(script) > ctrl.MaxCommand {
			t.Skip()
		}
		r := newRouter(t, network(dot11.OWE, managed))
		r.newClient(dot11.AKMOWE).join()
		for command := range strings.SplitSeq(script, "\n") {
			r.request(command)
		}
		r.request("DENY_ACL CLEAR")
		r.request("ENABLE")
		r.sched.Sleep(30 * time.Second) // until a rekeying has given up on the silent station
		assert.True(t, r.newClient(dot11.AKMOWE).join().connected())
	})
}

// FuzzEnterpriseStation has a station send anything, as EAPOL and as an action, and then join as usual.
func FuzzEnterpriseStation(f *testing.F) {
	f.Add([]byte{1, 0, 0, 5, 2, 1, 0, 5, 1})
	f.Add([]byte{5, 4, 1, 0, 1, 'a'})
	f.Add([]byte{10, 6, 1, 0})
	f.Fuzz(func(t *testing.T, data []byte) {
		c, server := newCampus(t, managed, inDomain("hall"))
		c.SendEAPOL(data)
		c.send(frame.KindAction, data)
		c.send(frame.KindAuth, frame.Auth{Algorithm: dot11.AuthFT, Transaction: 1, Data: data}.Append(nil))
		assert.False(t, c.connected())
		assert.True(t, c.newClient(dot11.AKM8021X).arrive().logIn(server).connected())
	})
}
