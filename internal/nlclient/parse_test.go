package nlclient

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
)

func FuzzReplies(f *testing.F) {
	f.Add([]byte{12, 0, linux.NL80211_ATTR_BSS, 0, 8, 0, linux.NL80211_BSS_FREQUENCY, 0, 0x85, 9, 0, 0})
	f.Add([]byte{12, 0, linux.NL80211_ATTR_STA_INFO, 0, 5, 0, linux.NL80211_STA_INFO_SIGNAL, 0, 0xce, 0, 0, 0})
	f.Fuzz(func(t *testing.T, data []byte) {
		list, end := nlattr.List(data), 0
		for attr := range list.All() {
			require.Equal(t, nlattr.Align(end), attr.Offset)
			end = attr.Offset + linux.NLA_HDRLEN + len(attr.Data)
			require.Equal(t, data[attr.Offset+linux.NLA_HDRLEN:end], attr.Data)
		}
		require.NotPanics(t, func() {
			parseBSS(list)
			parseStation(list)
			parseInterface(nil, list)
			parseChannel(list)
			parseRate(list)
			ParseChannelDef(list)
			ParseFamily("nl80211", list)
			new(Wiphy).merge(list)
		})
	})
}
