package emulator_test

import (
	"errors"
	"net/netip"
	"reflect"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/wifitest"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/hal"
	"github.com/wifistack/wifistack/hal/healthd"
	"github.com/wifistack/wifistack/hal/wifihal"
	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/native/wificond"
	"github.com/wifistack/wifistack/native/wifinative"
	"github.com/wifistack/wifistack/native/wifinative/wifinativetest"
	"github.com/wifistack/wifistack/service/connectivity"
	"github.com/wifistack/wifistack/service/connectivity/connectivitytest"
	"github.com/wifistack/wifistack/service/wifiservice"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine/clientmode"
	"github.com/wifistack/wifistack/statemachine/clientmode/clientmodetest"
	"github.com/wifistack/wifistack/statemachine/ipclient"
	"github.com/wifistack/wifistack/statemachine/ipclient/ipclienttest"
	"github.com/wifistack/wifistack/statemachine/warden"
	"github.com/wifistack/wifistack/statemachine/warden/wardentest"
	"github.com/wifistack/wifistack/supplicant"
	"github.com/wifistack/wifistack/supplicant/hostapd"
)

// The wrappers each change one thing that an app can see.
type (
	serviceAbroad struct {
		emulator.Android15Service
		shutdowns *int
	}
	missingModule   struct{ hal.Module }
	fixedAddressAP  struct{ hostapd.Driver }
	refusingStation struct{ supplicant.Driver }
)

var (
	fixedAPAddress = dot11.MAC{2, 7, 7, 7, 7, 7}
	errSwappedOut  = errors.New("the test's own layer refuses")
)

func (serviceAbroad) CountryCode() (dot11.Country, error) { return "NZ", nil }

func (s serviceAbroad) Shutdown() {
	*s.shutdowns++
	s.Android15Service.Shutdown()
}

func (missingModule) Load() error { return errSwappedOut }

func (d fixedAddressAP) Open(loop *sim.Loop, name string, _ dot11.MAC, to hostapd.Listener) (hostapd.Radio, error) {
	return d.Driver.Open(loop, name, fixedAPAddress, to)
}

func (refusingStation) Open(*sim.Loop, string, supplicant.Listener) (supplicant.Device, error) {
	return nil, errSwappedOut
}

func TestEachLayerOfAndroid15CanBeSwapped(t *testing.T) {
	stock := emulator.StockLayers()
	imagined := wifinativetest.AccessPoint{SSID: "Imagined", BSSID: dot11.MAC{2, 1}, Frequency: 2412, Signal: -50}
	fakeLease := netip.MustParseAddr("10.1.0.2")
	boot := func(t *testing.T, layers emulator.Layers) *wifitest.World {
		return wifitest.Boot(t, wifitest.Config{Android: worldfile.Android15, Layers: layers})
	}
	boot15 := func(t *testing.T, layers emulator.Android15Layers) *wifitest.World {
		return boot(t, emulator.Layers{Android15: layers})
	}
	joinImagined := func(t *testing.T, w *wifitest.World) {
		info, err := w.Wifi().Join(wifi.Configuration{SSID: imagined.SSID}, time.Minute)
		require.NoError(t, err)
		assert.Equal(t, imagined.BSSID, info.BSSID)
		assert.Equal(t, fakeLease, info.IP)
	}
	fakeIPClient := func(p *sim.Process, _ *inet.Stack, _ string, to ipclient.Callbacks) clientmode.IPClient {
		return ipclienttest.NewFake(p, &ipclienttest.Network{}, to)
	}
	shared := wifi.APConfiguration{SSID: "Shared"}

	cases := []struct {
		field string
		check func(*testing.T)
	}{
		{"Service", func(t *testing.T) {
			shutdowns := 0
			w := boot15(t, emulator.Android15Layers{
				Service: func(ipc *binder.Process, config wifiservice.Config) emulator.Android15Service {
					return serviceAbroad{stock.Android15.Service(ipc, config), &shutdowns}
				},
			})
			country, err := w.Wifi().CountryCode()
			require.NoError(t, err)
			assert.EqualValues(t, "NZ", country)

			// What the wrapper does not name is still there.
			require.NoError(t, w.Wifi().SetScanThrottleEnabled(false))
			_, lockErr := w.Wifi().AcquireWifiLock(wifi.LockFullLowLatency, "game")
			_, suggestionErr := w.Wifi().NetworkSuggestions()
			_, requestErr := w.Wifi().PendingNetworkRequest()
			_, hotspotErr := w.Wifi().SoftAPClients()
			require.NoError(t, errors.Join(lockErr, suggestionErr, requestErr, hotspotErr))
			require.NoError(t, w.Phone("").Reboot(healthd.Android))
			assert.Equal(t, 1, shutdowns)
		}},
		{"Warden", func(t *testing.T) {
			w := boot15(t, emulator.Android15Layers{
				Warden: func(p *sim.Process, loop *sim.Loop, config warden.Config) wifiservice.Warden {
					return wardentest.NewFake(p, loop, config.Listener, imagined)
				},
			})
			require.Len(t, w.Scan(), 1)
			joinImagined(t, w)
			require.NoError(t, w.Wifi().StartHotspot(shared, time.Minute))
			assert.Nil(t, w.Phone("").Host().Process("wpa_supplicant"))
		}},
		{"ClientMode", func(t *testing.T) {
			joinImagined(t, boot15(t, emulator.Android15Layers{
				ClientMode: func(_ *sim.Process, loop *sim.Loop, config clientmode.Config) warden.ClientMode {
					return clientmodetest.NewFake(loop, config.Listener, imagined)
				},
			}))
		}},
		{"IPClient", func(t *testing.T) {
			assert.Equal(t, fakeLease, boot15(t, emulator.Android15Layers{IPClient: fakeIPClient}).Join("HomeNet").IP)
		}},
		{"Native", func(t *testing.T) {
			joinImagined(t, boot15(t, emulator.Android15Layers{
				Native: func(ipc *binder.Process, loop *sim.Loop, _ wifinative.Config) warden.Native {
					return wifinativetest.NewNative(ipc.Owner(), loop, imagined)
				},
				IPClient: fakeIPClient, // the kernel has no such link
			}))
		}},
		{"VendorHAL", func(t *testing.T) {
			w := boot15(t, emulator.Android15Layers{VendorHAL: func(p *sim.Process, config wifihal.Config) error {
				config.Hotspot = missingModule{config.Hotspot}
				return stock.Android15.VendorHAL(p, config)
			}})
			assert.Error(t, w.Wifi().StartHotspot(shared, time.Minute))
			assert.True(t, w.Join("HomeNet").IP.IsValid())
		}},
		{"Connectivity", func(t *testing.T) {
			w := boot15(t, emulator.Android15Layers{
				Connectivity: func(ipc *binder.Process, config connectivity.Config) emulator.ConnectivityService {
					web := connectivitytest.NewWeb(ipc.Owner())
					web.Uplink, config.Prober = connectivitytest.Portal, web
					return stock.Android15.Connectivity(ipc, config)
				},
			})
			w.Join("HomeNet")
			w.Sleep(time.Second)
			assert.Equal(t, worldfile.InternetPortal, w.Phones()[0].Internet())
		}},
		{"Hostapd", func(t *testing.T) {
			w := boot15(t, emulator.Android15Layers{
				Hostapd: func(p *sim.Process, below hostapd.Driver, ipc *binder.Driver) error {
					return stock.Android15.Hostapd(p, fixedAddressAP{below}, ipc)
				},
			})
			require.NoError(t, w.Wifi().StartHotspot(shared, time.Minute))
			w.Sleep(time.Second)
			info, err := w.Wifi().SoftAPInfo()
			require.NoError(t, err)
			assert.Equal(t, fixedAPAddress, info.BSSID)
		}},
		{"Supplicant", func(t *testing.T) {
			refuse := false
			w := boot(t, emulator.Layers{
				Supplicant: func(p *sim.Process, below supplicant.Driver, options supplicant.Options) error {
					if refuse {
						below = refusingStation{below}
					}
					return stock.Supplicant(p, below, options)
				},
			})
			w.Join("HomeNet")
			require.NoError(t, w.Wifi().Disable(time.Minute))
			refuse = true
			assert.Error(t, w.Wifi().Enable(time.Minute))
		}},
		{"Wificond", func(t *testing.T) {
			var sockets []*sim.Socket
			w := boot(t, emulator.Layers{Wificond: func(p *sim.Process, config wificond.Config) error {
				dial := config.Dial
				config.Dial = func(p *sim.Process) (*sim.Socket, error) {
					socket, err := dial(p)
					sockets = append(sockets, socket)
					return socket, err
				}
				return stock.Wificond(p, config)
			}})
			require.NotEmpty(t, w.Scan())
			for _, socket := range sockets {
				socket.Close()
			}
			_, err := w.Wifi().Scan(time.Second)
			assert.Error(t, err, "scans went through those sockets")
		}},
	}
	var tested []string
	for _, c := range cases {
		tested = append(tested, c.field)
		t.Run(c.field, c.check)
	}
	for field := range reflect.TypeFor[emulator.Android15Layers]().Fields() {
		assert.Contains(t, tested, field.Name)
	}
}
