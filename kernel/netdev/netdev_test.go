package netdev_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/kernel/netdev/netdevtest"
	"github.com/wifistack/wifistack/sim/simtest"
)

func TestMovingAnInterfaceTakesItDown(t *testing.T) {
	kernel := simtest.NewHost(t).Kernel()
	var home, away netdev.Namespace
	var hub netdevtest.Hub
	dev, clash := hub.Plug(t, kernel, &home), hub.Plug(t, kernel, &away)
	var changes []netdev.Change
	home.Watch(func(_ *netdev.Device, change netdev.Change) { changes = append(changes, change) })

	require.ErrorIs(t, dev.SetAddr(dot11.MAC{2, 1}), linux.EBUSY)
	require.ErrorIs(t, dev.MoveTo(&away), linux.EEXIST)
	require.ErrorIs(t, clash.Rename("a/b"), linux.EINVAL)
	require.NoError(t, clash.Rename("wlan1"))
	require.NoError(t, dev.MoveTo(&away))

	assert.Equal(t, []netdev.Change{netdev.Down, netdev.Unregistered}, changes)
	assert.Empty(t, home.Devices())
	assert.Same(t, dev, away.ByIndex(3))
	assert.ErrorIs(t, dev.Transmit(nil), linux.ENETDOWN)
}

func TestALentFrameIsCopiedOnlyForThoseWhoMayKeepIt(t *testing.T) {
	var hub netdevtest.Hub
	dev := hub.Plug(t, simtest.NewHost(t).Kernel(), new(netdev.Namespace))
	buffer, borrowed := []byte("frame"), 0
	dev.Borrow(func(frame []byte) { borrowed += len(frame) })
	dev.OnReceiveIf(func([]byte) bool { return false }, func([]byte) { t.Error("the filter let a frame pass") })
	assert.Zero(t, testing.AllocsPerRun(1, func() { dev.Lend(buffer) }))

	var kept []byte
	dev.OnReceive(func(frame []byte) { kept = frame })
	borrowed = 0
	dev.Lend(buffer)
	clear(buffer)
	assert.Equal(t, "frame", string(kept))
	assert.Equal(t, len(buffer), borrowed)
}
