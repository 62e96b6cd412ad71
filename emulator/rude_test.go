package emulator_test

import (
	"bytes"
	"encoding/binary"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/hal"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/netdproto"
	"github.com/wifistack/wifistack/sim"
)

// door is one of a phone's sockets.
type door struct {
	daemon  string
	dial    func(*frameworkRig, *sim.Process) (*sim.Socket, error)
	request []byte
	// subscribe, if set, asks for events.
	subscribe []byte
}

func doors() map[string]door {
	control := func(daemon, path string) door {
		dial := func(_ *frameworkRig, p *sim.Process) (*sim.Socket, error) { return p.DialDatagram(path) }
		return door{daemon, dial, []byte("STATUS"), []byte("ATTACH")}
	}
	listFamilies := binary.NativeEndian.AppendUint32(nil, linux.NLMSG_HDRLEN+linux.GENL_HDRLEN)
	listFamilies = binary.NativeEndian.AppendUint16(listFamilies, linux.GENL_ID_CTRL)
	listFamilies = binary.NativeEndian.AppendUint16(listFamilies, linux.NLM_F_REQUEST|linux.NLM_F_DUMP)
	listFamilies = append(listFamilies, 0, 0, 0, 0, 0, 0, 0, 0, linux.CTRL_CMD_GETFAMILY, 1, 0, 0)
	return map[string]door{
		"wlan0":   control("wpa_supplicant", hal.SocketDir+"/wlan0"),
		"global":  control("wpa_supplicant", hal.GlobalSocket),
		"hostapd": control("hostapd", "/data/misc/wifi/hostapd/wlan0"),
		"netd": {daemon: "netd", request: []byte("1 softap status\x00"), dial: func(_ *frameworkRig, p *sim.Process) (*sim.Socket, error) {
			return p.Dial(netdproto.Socket)
		}},
		"netlink": {daemon: "kernel", request: listFamilies, dial: func(r *frameworkRig, p *sim.Process) (*sim.Socket, error) {
			return r.phone.Netlink().Dial(p)
		}},
	}
}

func (d door) send(s *sim.Socket, times int) {
	for range times {
		if s.Send(d.request, time.Second) != nil {
			return
		}
	}
}

// The daemon may hang up on any of these, so what a send returns does not matter.
var rudeness = map[string]func(*sim.Socket, door){
	"never reads": func(s *sim.Socket, d door) {
		if d.subscribe != nil {
			_ = s.Send(d.subscribe, time.Second)
		}
		d.send(s, 30)
	},
	"floods": func(s *sim.Socket, d door) { d.send(s, 3000) },
	"vanishes before the reply": func(s *sim.Socket, d door) {
		_ = s.Send(d.request, time.Second)
		s.Close()
	},
	"vanishes in mid-request": func(s *sim.Socket, d door) {
		_ = s.Send(d.request[:len(d.request)-3], time.Second)
		s.Close()
	},
	"sends the largest datagram": func(s *sim.Socket, d door) {
		for size := 1 << 20; size > 4096; size -= size / 8 { // down past whatever the host allows
			_ = s.Send(bytes.Repeat(d.request, size/len(d.request)), time.Second)
		}
	},
}

func TestOthersAreServedWhileAClient(t *testing.T) {
	for manner, behave := range rudeness {
		for name, door := range doors() {
			t.Run(manner+"/"+name, func(t *testing.T) {
				t.Parallel()
				r := newFrameworkRig(t, worldfile.Builtin(), worldfile.Device{Networks: []worldfile.Network{frameworkHome}}, 1)
				share := func() { require.NoError(t, r.StartHotspot(wifi.APConfiguration{SSID: "Share"}, time.Second)) }
				if door.daemon == "hostapd" || door.daemon == "netd" {
					share()
				} else {
					r.awaitAccessPoint("home", 10*time.Second)
				}
				daemon := r.phone.Host().Process(door.daemon)
				sockets := daemon.Holdings().Sockets

				clients := r.phone.Host().Spawn("clients", 0)
				for range 3 {
					socket, err := door.dial(r, clients)
					require.NoError(t, err)
					clients.Go("rude", func() { behave(socket, door) })
				}
				polite, err := door.dial(r, clients)
				require.NoError(t, err)
				for range 10 {
					require.NoError(t, polite.Send(door.request, time.Second))
					reply, err := polite.Recv(time.Second)
					require.NoError(t, err)
					require.NotEmpty(t, reply)
					for err == nil {
						_, err = polite.Recv(500 * time.Millisecond)
					}
				}
				switch door.daemon {
				case "netd":
					share()
				case "hostapd":
					assert.EqualValues(t, "Share", r.phone.Status().Hotspot)
				default:
					_, err := r.Scan(10 * time.Second)
					require.NoError(t, err)
					assert.True(t, r.agrees())
				}

				clients.Kill()
				r.Sleep(time.Minute)
				assert.False(t, daemon.Exited())
				assert.LessOrEqual(t, daemon.Holdings().Sockets, sockets)
			})
		}
	}
}
