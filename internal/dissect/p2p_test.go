package dissect_test

import (
	"encoding/hex"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/frame"
)

func TestTheFramesOfWiFiDirectAndEasyConnect(t *testing.T) {
	for digits, want := range map[string][]string{
		"04 09 506f9a09 00 01 dd47 506f9a09 0401001f 060500585804510b 090600420000000100" +
			"0d1900 020000000100 0188 0000000000000000 00 10110004 64657631" +
			"0c0f00 0100 ff 10270000 a0860100 00000000": {
			"Vendor specific, Wi-Fi Direct GO negotiation request", "Wi-Fi Direct: dev1",
			"Group Owner Intent: 15, tie breaker 1", "Listen Channel: channel 11", "Notice of Absence: 1 schedule",
			"Intended Interface Address: 42:00:00:00:01:00",
		},
		"04 09 506f9a1a 01 01 0010 0100 00 1910 0100 02": {
			"Vendor specific, Easy Connect authentication response", "Frame type: authentication response (1)",
		},
		"04 0c 07": {"GAS comeback request"},
	} {
		content, err := hex.DecodeString(strings.ReplaceAll(digits, " ", ""))
		require.NoError(t, err)
		got := body(t, frame.KindAction, content)
		assert.Subset(t, append(strings.Split(lines(got.Children), "\n"), got.Value), want)
	}
}
