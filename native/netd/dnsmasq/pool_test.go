package dnsmasq

import (
	"net/netip"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
)

func TestAPoolGrowsOnlyWithTheLeasesThatAreInForce(t *testing.T) {
	const clients = 4 * rememberedLeases
	for pause, want := range map[time.Duration]int{0: clients, offerHold: rememberedLeases} {
		pool := NewPool(netip.MustParsePrefix("10.1.0.1/16"))
		addresses := map[netip.Addr]bool{}
		for i := range clients {
			addr, ok := pool.offer(dot11.MAC{2, 0, 0, 0, byte(i >> 8), byte(i)}, time.Duration(i)*pause)
			require.True(t, ok)
			addresses[addr] = true
		}
		assert.Len(t, addresses, want)
		assert.Len(t, pool.byClient, want)
	}
}
