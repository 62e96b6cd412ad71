package crypt

import (
	"bytes"
	"fmt"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/capture"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/radiotap"
	"github.com/wifistack/wifistack/internal/testenv"
)

// Wireshark does not check BIP.
func TestWiresharkDecryptsWhatWeSeal(t *testing.T) {
	tshark := testenv.Program(t, "tshark", "tshark")
	ap, station, far := dot11.MAC{2, 0, 0, 0, 0, 1}, dot11.MAC{2, 0, 0, 0, 0, 2}, dot11.MAC{2, 0, 0, 0, 0, 3}
	headers := []frame.Header{
		{Kind: frame.KindData, Flags: frame.ToDS, Addr1: ap, Addr2: station, Addr3: far},
		{Kind: frame.KindQoSData, Flags: frame.FromDS, Addr1: station, Addr2: ap, Addr3: far, QoS: 5},
		{Kind: frame.KindQoSData, Flags: frame.ToDS | frame.FromDS, Addr1: ap, Addr2: station, Addr3: ap, Addr4: far},
		{Kind: frame.KindData, Flags: frame.ToDS | frame.MoreFragments, Addr1: ap, Addr2: station, Addr3: far},
	}
	const experimental = 0x88b5
	eachSuite(t, IsIntegrity, func(t *testing.T, suite dot11.Cipher) {
		material := unhex(tk + counting)[:KeyLen(suite)]
		key := must(NewKey(suite, material, 0, 0))
		setPN(key, 0x1fffd) // so that a carry leaves the low 16 bits
		var file bytes.Buffer
		w := capture.NewWriter(&file, time.Unix(0, 0))
		body := frame.Ethernet{Type: experimental, Payload: []byte("hello")}.AppendBody(nil)
		for _, h := range headers {
			w.Frame(0, radiotap.Header{Freq: 2412}, protect(key, frame.Frame{Header: h, Body: body}).Bytes())
		}
		require.NoError(t, w.Flush())

		kind := "tk"
		if IsWEP(suite) {
			kind = "wep"
		} else if suite == dot11.CipherTKIP {
			material = material[:txMichaelAt] // Wireshark does not check Michael
		}
		cmd := exec.Command(tshark, "-n", "-r", "-", "-o", fmt.Sprintf(`uat:80211_keys:"%s","%x"`, kind, material),
			"-o", "wlan.defragment:false", "-T", "fields", "-e", "data.data")
		cmd.Stdin = &file
		out, err := cmd.Output()
		require.NoError(t, err)
		assert.Equal(t, len(headers), strings.Count(string(out), "68656c6c6f"), "%s", out)
	})
}
