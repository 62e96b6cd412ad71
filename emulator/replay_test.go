package emulator_test

import (
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/netlink"
	"github.com/wifistack/wifistack/sim/air"
)

// keyWatch follows a phone and its router: the keys that each kernel is given,
// and the packet numbers on the air. Its own radio repeats what it has heard.
type keyWatch struct {
	*frameworkRig
	router    *emulator.Router
	radio     *air.Radio
	reader    crypt.Key // of the network's cipher, which says where the packet number is
	installed map[string]int
	numbers   map[[2]dot11.MAC]uint64 // the latest, by sender and receiver
	heard     []air.Tx                // the handshake, and all that is encrypted
}

func watchKeys(t *testing.T, security dot11.Security) *keyWatch {
	ap := worldfile.AccessPoint{Name: "home", SSID: "HomeNet", Security: security, Channel: 6}
	if security.NeedsPassphrase() {
		ap.Passphrase = "correct-horse"
	}
	saved := []worldfile.Network{{SSID: ap.SSID, Security: security, Passphrase: ap.Passphrase}}
	r := newFrameworkRig(t, worldfile.World{AccessPoints: []worldfile.AccessPoint{ap}}, worldfile.Device{Networks: saved}, 1)
	k := &keyWatch{frameworkRig: r, router: r.Routers()[0], installed: map[string]int{}, numbers: map[[2]dot11.MAC]uint64{}}
	for _, machine := range []*emulator.Machine{r.phone.Machine, k.router.Machine} {
		machine.Netlink().BeforeRequest = func(request *netlink.Request) error {
			if request.Family.Name == linux.NL80211_GENL_NAME && request.Command == linux.NL80211_CMD_NEW_KEY {
				k.installed[machine.Name()]++
			}
			return nil
		}
	}
	k.reader, _ = crypt.NewKey(dot11.CipherCCMP, make([]byte, 16), 0, 0)
	machine, err := r.AddMachine("repeater")
	require.NoError(t, err)
	k.radio = r.Air().NewRadio("repeater", air.Position{X: 1})
	k.radio.Attach(machine.Host().Kernel(), func(air.Rx) {})
	k.radio.Tune(k.router.AccessPoint().Frequency)
	r.Air().Tap(k.overhear)
	return k
}

func (k *keyWatch) overhear(t air.Transmission) {
	const retry = 0x08
	f, err := frame.Parse(t.Bytes)
	if err != nil || t.Sender == k.radio || t.Bytes[1]&retry != 0 {
		return
	}
	encrypted := f.IsProtected()
	if encrypted {
		number := k.reader.Number(f)
		link := [2]dot11.MAC{dot11.MAC(t.Bytes[10:]), dot11.MAC(t.Bytes[4:])}
		assert.Greater(k.t, number, k.numbers[link], "%s has reset its packet number", t.Sender.Name())
		k.numbers[link] = number
	}
	if encrypted || slices.Contains([]air.Kind{air.Handshake1, air.Handshake2, air.Handshake3, air.Handshake4}, t.Kind()) {
		k.heard = append(k.heard, air.Tx{Bytes: slices.Clone(t.Bytes), Freq: t.Freq})
	}
}

// repeat sends everything heard so far as it was, and then with a bit changed in each byte of its body in turn.
func (k *keyWatch) repeat() {
	for _, tx := range slices.Clone(k.heard) {
		for at := frame.HeaderLen - 1; at < min(len(tx.Bytes), 140); at++ {
			changed := slices.Clone(tx.Bytes)
			changed[at] ^= 0x10 // the first is in the sequence number, which nothing protects
			require.True(k.t, k.radio.Transmit(air.Tx{Bytes: changed, Freq: tx.Freq, NoAck: true}))
			k.Sleep(2 * time.Millisecond)
		}
	}
}

func (k *keyWatch) ping() {
	k.t.Helper()
	_, err := k.phone.IP().Ping(k.router.Gateway(), 1, time.Second)
	require.NoError(k.t, err)
}

func TestNoReplayOrForgeryInstallsAKeyOrResetsACounter(t *testing.T) {
	for _, security := range []dot11.Security{dot11.WPA2, dot11.WPA3, dot11.OWE} {
		t.Run(string(security), func(t *testing.T) {
			t.Parallel()
			k := watchKeys(t, security)
			k.awaitAccessPoint("home", 10*time.Second)
			k.ping()
			require.Positive(t, k.installed["phone"])
			require.Equal(t, 1, k.installed["home"])
			require.Greater(t, len(k.heard), 4)
			once := maps.Clone(k.installed)

			k.repeat()
			k.Sleep(30 * time.Second)
			k.ping()
			assert.Equal(t, once, k.installed)

			// With message 4 lost, the router itself sends message 3 again, with a valid MIC.
			k = watchKeys(t, security)
			k.inject(worldfile.DropFrames{Frames: worldfile.Frames{Kind: air.Handshake4}, Rule: worldfile.Rule{Times: 1}})
			thirds := 0
			k.Air().Tap(func(t air.Transmission) {
				if t.Kind() == air.Handshake3 {
					thirds++
				}
			})
			k.awaitAccessPoint("home", 20*time.Second)
			k.ping()
			assert.Greater(t, thirds, 1)
			assert.Equal(t, once, k.installed)
		})
	}
}
