package rfkill_test

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/rfkill"
)

type radio struct{ silenced int }

func (r *radio) Silence() { r.silenced++ }

const add, del, change, changeAll = 0, 1, 2, 3

func event(index, kind, op, soft byte) []byte { return []byte{index, 0, 0, 0, kind, op, soft, 0} }

func drain(f *rfkill.File) (events [][]byte) {
	for {
		buffer := make([]byte, 32)
		n, err := f.Read(buffer)
		if errors.Is(err, linux.EAGAIN) {
			return events
		}
		events = append(events, buffer[:n])
	}
}

func TestAFileHearsOfEachSwitchAndEachChange(t *testing.T) {
	var core rfkill.Core
	var first, second radio
	core.Register(&first)
	arrivals := 0
	f := core.Open(func() { arrivals++ })
	s := core.Register(&second)
	for range 2 {
		_, err := f.Write(event(1, 0, change, 1))
		require.NoError(t, err)
	}
	s.Unregister()
	assert.Equal(t, [][]byte{event(0, 1, add, 0), event(1, 1, add, 0), event(1, 1, change, 1), event(1, 1, del, 1)},
		drain(f))
	assert.Equal(t, []int{0, 1, 3}, []int{first.silenced, second.silenced, arrivals})

	f.Close()
	core.Register(&second)
	assert.False(t, f.Readable())
}

func TestAnOrderForAllHoldsForRadiosToCome(t *testing.T) {
	const bluetooth = 2
	var core rfkill.Core
	f := core.Open(func() {})
	_, err := f.Write(event(0, bluetooth, changeAll, 1))
	require.NoError(t, err)
	assert.False(t, core.Register(new(radio)).Blocked())
	_, err = f.Write(event(0, 0, changeAll, 1))
	require.NoError(t, err)
	assert.True(t, core.Register(new(radio)).Blocked())
}

func TestBadOrdersAndLongerEvents(t *testing.T) {
	const maxSize = 0x40045202
	var core rfkill.Core
	only := core.Register(new(radio))
	f := core.Open(func() {})
	for _, order := range [][]byte{event(0, 0, change, 1)[:6], event(0, 9, change, 1), event(0, 0, add, 1)} {
		_, err := f.Write(order)
		require.ErrorIs(t, err, linux.EINVAL)
	}
	assert.False(t, only.Blocked())
	require.ErrorIs(t, f.Ioctl(maxSize, []byte{7, 0, 0, 0}), linux.EINVAL)
	require.ErrorIs(t, f.Ioctl(0x5401 /* TCGETS */, nil), linux.ENOSYS)
	require.NoError(t, f.Ioctl(maxSize, []byte{99, 0, 0, 0}))
	assert.Len(t, drain(f)[0], 9)
}

func FuzzWrite(f *testing.F) {
	f.Add(event(0, 1, change, 1))
	f.Fuzz(func(t *testing.T, order []byte) {
		var core rfkill.Core
		var r radio
		s := core.Register(&r)
		n, _ := core.Open(func() {}).Write(order)
		assert.LessOrEqual(t, n, len(order))
		assert.Equal(t, s.Blocked(), r.silenced == 1)
	})
}
