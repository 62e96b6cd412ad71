package wext_test

import (
	"encoding/binary"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/cfg80211/cfg80211test"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/kernel/wext"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/simtest"
)

const (
	setFreq, getRange, getAP, setScan, getScan  = 0x8b04, 0x8b0b, 0x8b15, 0x8b18, 0x8b19
	setESSID, getESSID, setNickname, setTxPower = 0x8b1a, 0x8b1b, 0x8b1c, 0x8b26
	setEncode, getEncode, setElements, setKey   = 0x8b2a, 0x8b2b, 0x8b30, 0x8b34
	requestIEs, responseIEs                     = 0x8c07, 0x8c08

	// A program's memory has the request at 0, and then its data.
	dataAt = 32
)

var order = binary.NativeEndian

// program makes ioctls on the wlan0 of a fake driver.
type program struct {
	*wext.Extensions
	kernel *sim.Process
	ns     netdev.Namespace
	driver *cfg80211test.Driver
	guest  bool
	memory []byte
	events []uint16
}

func newProgram(tb testing.TB) *program {
	p := &program{kernel: simtest.NewHost(tb).Kernel()}
	core := cfg80211.New(p.kernel, &p.ns)
	var err error
	p.driver, err = cfg80211test.NewDriver(p.kernel, core, cfg80211test.Lab())
	require.NoError(tb, err)
	p.Extensions = wext.New(p.kernel, core, func(_ *netdev.Namespace, _ netdev.Index, event []byte) {
		p.events = append(p.events, order.Uint16(event[2:]))
	})
	return p
}

func (p *program) Namespace() *netdev.Namespace { return &p.ns }
func (p *program) Admin() bool                  { return !p.guest }

func (p *program) ReadAt(address uint64, size int) ([]byte, error) {
	if address > uint64(len(p.memory)) || int(address)+size > len(p.memory) {
		return nil, linux.EFAULT
	}
	return slices.Clone(p.memory[address:][:size]), nil
}

func (p *program) WriteAt(address uint64, data []byte) error {
	_, err := p.ReadAt(address, len(data))
	if err == nil {
		copy(p.memory[address:], data)
	}
	return err
}

func (p *program) ioctl(number uint16, value, data []byte) error {
	p.memory = append(make([]byte, dataAt), data...)
	copy(p.memory, "wlan0")
	copy(p.memory[linux.IFNAMSIZ:dataAt], value)
	return p.Ioctl(p, number, 0)
}

// point makes an ioctl whose value points to data, and returns what that is afterwards.
func (p *program) point(number, flags uint16, data []byte) ([]byte, error) {
	value := order.AppendUint16(order.AppendUint16(order.AppendUint64(nil, dataAt), uint16(len(data))), flags)
	err := p.ioctl(number, value, data)
	return p.memory[dataAt:][:min(int(order.Uint16(p.memory[linux.IFNAMSIZ+8:])), len(data))], err
}

func (p *program) setUp(tb testing.TB) { require.NoError(tb, p.ns.ByName("wlan0").SetUp(true)) }

func TestAStationJoinsOnceItIsUpAndHasAName(t *testing.T) {
	p, lab := newProgram(t), cfg80211test.Lab()
	_, err := p.point(setESSID, 1, []byte(lab.SSID+"\x00"))
	require.NoError(t, err)
	p.setUp(t)
	p.kernel.Sleep(time.Second)
	assert.Equal(t, []uint16{setESSID, getScan, requestIEs, responseIEs, getAP}, p.events)
	require.NoError(t, p.ioctl(getAP, nil, nil))
	assert.Equal(t, lab.BSSID[:], p.memory[linux.IFNAMSIZ+2:][:6])
	name, err := p.point(getESSID, 0, make([]byte, 32))
	require.NoError(t, err)
	assert.Equal(t, string(lab.SSID), string(name))
	assert.Regexp(t, ` wlan0: 0000   \d\d\.  -\d\d\.  -256 `, p.Proc(&p.ns))

	_, err = p.point(setESSID, 0, nil)
	require.NoError(t, err)
	assert.Empty(t, p.driver.Interface.Control().Info().SSID)
}

func TestScanResultsComeWhenTheScanIsOverAndIfTheyFit(t *testing.T) {
	p := newProgram(t)
	_, err := p.point(setScan, 0, nil)
	require.ErrorIs(t, err, linux.ENETDOWN)
	p.setUp(t)
	_, err = p.point(setScan, 0, nil)
	require.NoError(t, err)
	_, err = p.point(getScan, 0, make([]byte, 4096))
	require.ErrorIs(t, err, linux.EAGAIN)
	p.kernel.Sleep(time.Second)
	_, err = p.point(getScan, 0, make([]byte, 64))
	require.ErrorIs(t, err, linux.E2BIG)
	stream, err := p.point(getScan, 0, make([]byte, 4096))
	require.NoError(t, err)
	assert.Contains(t, string(stream), "\x1b\x8b\x00\x00\x00\x00\x03\x00\x01\x00\x00\x00\x00\x00Lab")
}

// The numbers are what a C compiler makes of linux/wireless.h.
func TestTheRangesHaveLinuxsLayout(t *testing.T) {
	ranges, err := newProgram(t).point(getRange, 0, make([]byte, 1024))
	require.NoError(t, err)
	require.Len(t, ranges, 568)
	assert.Equal(t, []byte{70, 4, 22, 255, 1, 0x0a}, []byte{
		ranges[44], ranges[239], ranges[280], ranges[292], ranges[308+6], ranges[564],
	})
}

func TestNoPowerBlocksTheRadio(t *testing.T) {
	p := newProgram(t)
	require.NoError(t, p.ioctl(setTxPower, []byte{5: 1}, nil))
	assert.True(t, p.driver.Wiphy.Switch().Blocked())
}

func TestBadRequestsGetLinuxsErrors(t *testing.T) {
	p := newProgram(t)
	for _, row := range []struct {
		number, flags uint16
		data          []byte
		want          linux.Errno
	}{
		{setNickname, 0, nil, linux.EOPNOTSUPP},
		{setESSID, 1, make([]byte, 40), linux.EFAULT},
		{setElements, 0, []byte{48, 9}, linux.EINVAL},
		{setElements, 0, make([]byte, 1026), linux.E2BIG},
		{setEncode, 1, []byte("four"), linux.EINVAL},
		{setEncode, 5, []byte("hello"), linux.EINVAL},
		{setKey, 1, make([]byte, 39), linux.EINVAL},
		{setKey, 1, []byte{38: 16, 39: 0}, linux.EFAULT},
		{setKey, 1, []byte{36: 4, 39: 0}, linux.EOPNOTSUPP},
	} {
		_, err := p.point(row.number, row.flags, row.data)
		require.ErrorIs(t, err, row.want, "%#x with %x", row.number, row.data)
	}
	require.ErrorIs(t, p.ioctl(setFreq, []byte{1, 4: 7}, nil), linux.EINVAL)
	p.guest = true
	require.ErrorIs(t, p.ioctl(getEncode, nil, nil), linux.EPERM)
	require.NoError(t, p.ioctl(getAP, nil, nil))
	copy(p.memory, "eth0\x00")
	require.ErrorIs(t, p.Ioctl(p, getAP, 0), wext.ErrNotWireless)
}

// FuzzIoctl takes the data for the value too, and does so before and after joining.
func FuzzIoctl(f *testing.F) {
	for number := range uint8(0x37) {
		f.Add(number, uint16(1), []byte("hello"))
		f.Add(number, uint16(2), slices.Repeat([]byte{1, 0}, 158))
		f.Add(number, uint16(5), []byte{4, 22: 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 36: 1, 38: 5, 44: 0})
	}
	f.Fuzz(func(t *testing.T, number uint8, flags uint16, data []byte) {
		p := newProgram(t)
		for range 2 {
			_, _ = p.point(wext.FirstIoctl+uint16(number), flags, data[:min(len(data), 4096)])
			_ = p.ioctl(wext.FirstIoctl+uint16(number), data, nil)
			_ = p.ns.ByName("wlan0").SetUp(true)
			_, _ = p.point(setESSID, 1, []byte("Lab"))
			p.kernel.Sleep(time.Second)
		}
		assert.Contains(t, p.Proc(&p.ns), "Quality")
	})
}
