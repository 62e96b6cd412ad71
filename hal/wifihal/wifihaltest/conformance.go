package wifihaltest

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifihal"
	"github.com/wifistack/wifistack/binder/bindertest"
	"github.com/wifistack/wifistack/dot11"
)

// client is the framework's side, and notes the callbacks.
type client struct {
	wifihal.Proxy
	t             *testing.T
	host          *bindertest.Host
	crashFirmware func()
	heard         []string
}

func (c *client) note(callback string) error {
	c.heard = append(c.heard, callback)
	return nil
}

func (c *client) OnFailure(wifihal.Status) error          { return c.note("failure") }
func (c *client) OnStart() error                          { return c.note("start") }
func (c *client) OnStop() error                           { return c.note("stop") }
func (c *client) OnSubsystemRestart(wifihal.Status) error { return c.note("restart") }

func (c *client) object(object binder.Binder, err error) binder.Binder {
	c.t.Helper()
	require.NoError(c.t, err)
	return object
}

func (c *client) startChip() wifihal.ChipProxy {
	require.NoError(c.t, c.Start())
	ids, err := c.GetChipIDs()
	require.NoError(c.t, err)
	require.Len(c.t, ids, 1)
	return wifihal.ChipProxy{Binder: c.object(c.GetChip(ids[0]))}
}

func (c *client) configuredChip() wifihal.ChipProxy {
	chip := c.startChip()
	modes, err := chip.GetAvailableModes()
	require.NoError(c.t, err)
	require.NotEmpty(c.t, modes)
	require.NoError(c.t, chip.ConfigureChip(modes[0].ID))
	return chip
}

func fails(t *testing.T, want wifihal.Status, err error) {
	t.Helper()
	var failure *binder.ServiceSpecificError
	require.ErrorAs(t, err, &failure)
	assert.EqualValues(t, want, failure.Code, failure.Message)
}

func errorOf[T any](_ T, err error) error { return err }

// TestHAL checks the behaviour that WifiNative relies on. The factory returns a host in the United States on which
// a stopped HAL is published, and a function that crashes the chip's firmware.
func TestHAL(t *testing.T, factory func(*testing.T) (host *bindertest.Host, crashFirmware func())) {
	run := func(name string, test func(*testing.T, *client)) {
		t.Run(name, func(t *testing.T) {
			c := &client{t: t}
			c.host, c.crashFirmware = factory(t)
			ipc := c.host.Open("system_server", bindertest.SystemUID)
			c.Binder = c.host.Get(ipc, wifihal.ServiceName)
			require.NoError(t, c.RegisterEventCallback(wifihal.NewEventCallbackStub(ipc, c)))
			test(t, c)
		})
	}
	run("callbacks last until the stop", testCallbacks)
	run("a stop invalidates the objects", testStop)
	run("there is room for one interface of each kind", testRoom)
	run("addresses", testAddresses)
	run("settings", testSettings)
	run("an app may not call", testApp)
}

func testCallbacks(t *testing.T, c *client) {
	require.NoError(t, c.Start())
	require.NoError(t, c.Start())
	c.crashFirmware()
	c.host.Scheduler().Sleep(time.Minute)
	require.NoError(t, c.Stop())
	require.NoError(t, c.Stop())
	require.NoError(t, c.Start())
	c.host.Scheduler().Sleep(time.Second)
	assert.Equal(t, []string{"start", "restart", "stop"}, c.heard)
	fails(t, wifihal.ErrorInvalidArgs, c.RegisterEventCallback(nil))
}

func testStop(t *testing.T, c *client) {
	chip := c.configuredChip()
	sta := wifihal.StaIfaceProxy{Binder: c.object(chip.CreateStaIface())}
	require.NoError(t, c.Stop())
	started, err := c.IsStarted()
	assert.NoError(t, err)
	assert.False(t, started)
	fails(t, wifihal.ErrorInvalidArgs, errorOf(c.GetChip(0)))

	c.object(c.configuredChip().CreateStaIface())
	fails(t, wifihal.ErrorChipInvalid, errorOf(chip.CreateAPIface()))
	fails(t, wifihal.ErrorIfaceInvalid, errorOf(sta.GetName()))
}

func testRoom(t *testing.T, c *client) {
	fails(t, wifihal.ErrorNotAvailable, errorOf(c.startChip().CreateStaIface()))
	fails(t, wifihal.ErrorInvalidArgs, c.startChip().ConfigureChip(99))
	chip := c.configuredChip()
	c.object(chip.CreateStaIface())
	ap := wifihal.APIfaceProxy{Binder: c.object(chip.CreateAPIface())}
	fails(t, wifihal.ErrorNotAvailable, errorOf(chip.CreateStaIface()))
	fails(t, wifihal.ErrorNotAvailable, errorOf(chip.CreateAPIface()))

	name, err := ap.GetName()
	require.NoError(t, err)
	fails(t, wifihal.ErrorInvalidArgs, chip.RemoveStaIface(name))
	require.NoError(t, chip.RemoveAPIface(name))
	fails(t, wifihal.ErrorInvalidArgs, chip.RemoveAPIface(name))
	c.object(chip.CreateAPIface())
	fails(t, wifihal.ErrorIfaceInvalid, errorOf(ap.GetName()))
}

func testAddresses(t *testing.T, c *client) {
	chip := c.configuredChip()
	for n, iface := range []wifihal.APIface{
		wifihal.StaIfaceProxy{Binder: c.object(chip.CreateStaIface())},
		wifihal.APIfaceProxy{Binder: c.object(chip.CreateAPIface())},
	} {
		before, err := iface.GetFactoryMACAddress()
		require.NoError(t, err)
		require.NoError(t, iface.SetMACAddress(dot11.MAC{0xda, byte(n)}))
		fails(t, wifihal.ErrorInvalidArgs, iface.SetMACAddress(dot11.Broadcast()))
		after, err := iface.GetFactoryMACAddress()
		require.NoError(t, err)
		assert.Equal(t, before, after)
		assert.False(t, after.IsZero())
	}
}

func testSettings(t *testing.T, c *client) {
	chip := c.configuredChip()
	fails(t, wifihal.ErrorInvalidArgs, chip.SetMaxTxPower(station, 10))
	stats, err := wifihal.StaIfaceProxy{Binder: c.object(chip.CreateStaIface())}.GetLinkLayerStats()
	require.NoError(t, err)
	assert.Empty(t, stats.Links)
	assert.NoError(t, chip.SetMaxTxPower(station, 10))
	fails(t, wifihal.ErrorInvalidArgs, chip.SetMaxTxPower(station, -1))
	assert.NoError(t, chip.SetLatencyMode(wifihal.LatencyLow))
	fails(t, wifihal.ErrorInvalidArgs, chip.SetLatencyMode(2))
	assert.NoError(t, chip.SetCountryCode("US"))
	assert.ErrorIs(t, chip.SetCountryCode("USA"), binder.BadParcelableException)
	channels, err := chip.GetUsableChannels(wifihal.Band2GHz, wifihal.RoleSoftAP, 0)
	require.NoError(t, err)
	require.Len(t, channels, 11)
	assert.Equal(t, wifihal.UsableChannel{Freq: 2412, Roles: wifihal.RoleSoftAP}, channels[0])
}

func testApp(t *testing.T, c *client) {
	ipc := c.host.Open("app", bindertest.AppUID)
	app := wifihal.Proxy{Binder: c.host.Get(ipc, wifihal.ServiceName)}
	assert.ErrorIs(t, app.Start(), binder.SecurityException)
	c.startChip()
	for _, err := range []error{
		app.Stop(), errorOf(app.GetChip(0)), errorOf(app.GetChipIDs()), errorOf(app.IsStarted()),
		app.RegisterEventCallback(wifihal.NewEventCallbackStub(ipc, c)),
	} {
		assert.ErrorIs(t, err, binder.SecurityException)
	}
}
