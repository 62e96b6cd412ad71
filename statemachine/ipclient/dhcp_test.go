//go:build !js

package ipclient_test

import (
	"net"
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/insomniacslk/dhcp/dhcpv4"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/native/netd/dnsmasq"
	"github.com/wifistack/wifistack/sim/trace"
	"github.com/wifistack/wifistack/statemachine/ipclient"
)

// script replaces the DHCP server. answer gets a reply that grants 10.1.0.9, and returns what to send, or nil.
func (l *lan) script(answer func(request, reply *dhcpv4.DHCPv4) []byte) {
	l.stopDHCP()
	var port *inet.Binding
	port, err := l.router.BindUDP(l.proc, dhcpv4.ServerPort, func(payload []byte) {
		request, err := dhcpv4.FromBytes(payload)
		require.NoError(l.tb, err)
		kind := dhcpv4.MessageTypeAck
		if request.MessageType() == dhcpv4.MessageTypeDiscover {
			kind = dhcpv4.MessageTypeOffer
		}
		reply, err := dhcpv4.NewReplyFromRequest(request, dhcpv4.WithMessageType(kind),
			dhcpv4.WithYourIP(net.IP{10, 1, 0, 9}), dhcpv4.WithNetmask(net.CIDRMask(16, 32)))
		require.NoError(l.tb, err)
		if raw := answer(request, reply); raw != nil {
			require.NoError(l.tb, port.Send(raw, inet.Broadcast(), dhcpv4.ClientPort, dot11.Broadcast()))
		}
	})
	require.NoError(l.tb, err)
}

func TestDiscoverBacksOffAndStopsAskingForRapidCommit(t *testing.T) {
	p := newPhone(t)
	p.network.DeadDHCP = true
	p.start("Lab")
	p.expect(time.Minute, "failure")
	dhcp, _ := p.take()
	require.Len(t, dhcp, 5)
	for n, sent := range dhcp {
		assert.Equal(t, dhcp[0].dhcp.TransactionID, sent.dhcp.TransactionID)
		assert.EqualValues(t, sent.at/time.Second, sent.dhcp.NumSeconds)
		assert.Equal(t, n < 3, sent.dhcp.Options.Has(dhcpv4.OptionRapidCommit), n)
		if n > 0 {
			assert.InEpsilon(t, time.Second<<(n-1), sent.at-dhcp[n-1].at, 0.1)
		}
	}
	options := dhcp[0].dhcp.Options
	assert.Equal(t, []byte{1, 3, 6, 15, 26, 28, 51, 58, 59, 43, 114}, options.Get(dhcpv4.OptionParameterRequestList))
	assert.Equal(t, "android-dhcp-15", dhcp[0].dhcp.ClassIdentifier())
	assert.Equal(t, "phone", dhcp[0].dhcp.HostName())
}

func TestRapidCommitTakesOneRoundTrip(t *testing.T) {
	p := newPhone(t)
	p.serve("10.1.0.1/16", dnsmasq.Config{RapidCommit: true})
	p.start("Lab")
	p.expect(moment, "success")
	assert.Equal(t, "DISCOVER", p.kinds())
}

func TestEachLostPacketIsMadeUpFor(t *testing.T) {
	for lost := 1; lost <= 4; lost++ {
		p := newPhone(t)
		p.hub.Drop = func([]byte) bool { return len(p.hub.Frames) == lost }
		p.start("Lab")
		p.expect(moment, "")
		p.expect(2*time.Second, "success")
	}
}

func TestRememberedLeaseIsAskedForAgain(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*phone)
		bssid  dot11.MAC
		want   string
	}{
		"granted":              {func(*phone) {}, firstAP, "REQUEST"},
		"another access point": {func(*phone) {}, secondAP, "DISCOVER REQUEST"},
		"expired":              {func(p *phone) { p.proc.Sleep(time.Hour) }, firstAP, "DISCOVER REQUEST"},
		"refused": {
			func(p *phone) { p.serve("10.2.0.1/16", dnsmasq.Config{}) }, firstAP, "REQUEST DISCOVER REQUEST",
		},
		"ignored for five seconds": {func(p *phone) {
			p.network.DeadDHCP = true
			p.proc.AfterFunc(4*time.Second, func() { p.network.DeadDHCP = false })
		}, firstAP, "REQUEST REQUEST REQUEST DISCOVER REQUEST"},
	} {
		t.Run(name, func(t *testing.T) {
			p := joined(t, "Lab")
			p.Stop()
			c.change(p)
			p.StartProvisioning(ipclient.Provisioning{SSID: "Lab", BSSID: c.bssid})
			p.expect(5*time.Second+moment, "success")
			assert.Equal(t, c.want, p.kinds())
		})
	}
}

func TestRenewalIsUnicastUntilT2(t *testing.T) {
	p := joined(t, "Lab")
	p.network.DeadDHCP = true
	p.expect(time.Hour*7/8-time.Second, "")
	dhcp, _ := p.take()
	assert.InDelta(t, time.Hour/2, dhcp[0].at, float64(moment))
	for _, sent := range dhcp {
		assert.Equal(t, p.router.MAC(), sent.to)
		assert.Equal(t, "10.1.0.2", sent.dhcp.ClientIPAddr.String())
		assert.Nil(t, sent.dhcp.ServerIdentifier())
	}
	p.network.DeadDHCP = false
	p.expect(2*time.Second, "")
	dhcp, _ = p.take()
	assert.Equal(t, dot11.Broadcast(), dhcp[len(dhcp)-1].to)
	p.expect(3*time.Hour, "")
}

func TestRefusedRenewalEndsProvisioning(t *testing.T) {
	p := joined(t, "Lab")
	p.serve("10.1.0.1/31", dnsmasq.Config{})
	p.expect(time.Hour/2, "failure")
	assert.Empty(t, p.addr())
}

func TestRenewalOfAnotherAddressEndsProvisioning(t *testing.T) {
	p := joined(t, "Lab")
	p.script(func(_, reply *dhcpv4.DHCPv4) []byte { return reply.ToBytes() })
	p.expect(time.Hour/2, "failure")
}

func TestRenewalMayNameAnotherGateway(t *testing.T) {
	p := joined(t, "Lab")
	p.script(func(request, reply *dhcpv4.DHCPv4) []byte {
		reply.YourIPAddr = request.ClientIPAddr
		reply.UpdateOption(dhcpv4.OptRouter(net.IP{10, 1, 0, 77}))
		return reply.ToBytes()
	})
	p.expect(time.Hour/2+3*time.Second, "lost")
	assert.Equal(t, netip.MustParseAddr("10.1.0.77"), p.results.Gateway)
}

func TestLeaseTimes(t *testing.T) {
	times := map[uint32]time.Duration{0: time.Minute, 59: time.Minute, 61: 61 * time.Second, 1<<32 - 1: 0}
	for granted, want := range times {
		p := newPhone(t)
		p.script(func(_, reply *dhcpv4.DHCPv4) []byte {
			dhcpv4.WithLeaseTime(granted)(reply)
			return reply.ToBytes()
		})
		p.start("Lab")
		p.expect(moment, "success")
		assert.Equal(t, want, p.results.Lease)
		assert.Equal(t, want > 0, p.proc.Holdings().Timers > 0)
	}
}

func TestUnusableOffersAreIgnored(t *testing.T) {
	for name, spoil := range map[string]func(*dhcpv4.DHCPv4){
		"another transaction": func(r *dhcpv4.DHCPv4) { r.TransactionID[0]++ },
		"another client":      func(r *dhcpv4.DHCPv4) { r.ClientHWAddr = net.HardwareAddr{2, 9, 9, 9, 9, 9} },
		"no address":          func(r *dhcpv4.DHCPv4) { r.YourIPAddr = net.IPv4zero },
		"a mask with a hole":  dhcpv4.WithNetmask(net.IPMask{255, 0, 255, 0}),
		"an unasked ACK":      dhcpv4.WithMessageType(dhcpv4.MessageTypeAck),
	} {
		t.Run(name, func(t *testing.T) {
			p := newPhone(t)
			p.script(func(_, reply *dhcpv4.DHCPv4) []byte {
				spoil(reply)
				return reply.ToBytes()
			})
			p.start("Lab")
			p.expect(time.Minute, "failure")
			assert.NotContains(t, p.kinds(), "REQUEST")
		})
	}
}

func TestRenewalsBelongToNoRequest(t *testing.T) {
	p := joined(t, "Lab")
	p.expect(3*time.Hour, "")
	events := p.proc.Scheduler().Recorder().Events()
	require.Equal(t, "IpClient.startProvisioning", events[0].Name)
	wires := 0
	for _, e := range trace.Tree(events, events[0].ID) {
		assert.Less(t, e.Time, moment)
		if e.Wire != nil && e.Layer == trace.StateMachine {
			wires++
		}
	}
	assert.Equal(t, 4, wires)
}

func FuzzServerReply(f *testing.F) {
	f.Add([]byte{10, 1, 0, 9}, []byte{53, 1, 5, 80, 0, 51, 4, 0, 0, 0, 90, 3, 4, 10, 1, 0, 1, 255})
	f.Add([]byte{10, 1, 0, 9}, []byte{53, 1, 2, 54, 4, 10, 1, 0, 9, 1, 4, 0, 0, 0, 0, 255})
	f.Fuzz(func(t *testing.T, addr, options []byte) {
		const yiaddr, optionsAt = 16, 240
		p := newPhone(t)
		p.script(func(_, reply *dhcpv4.DHCPv4) []byte {
			raw := slices.Concat(reply.ToBytes()[:optionsAt], options[:min(len(options), 1000)])
			copy(raw[yiaddr:yiaddr+4], addr)
			return raw
		})
		p.start("Lab")
		p.proc.Sleep(20 * time.Second)
		require.NotEmpty(t, p.heard)
		assert.Equal(t, p.heard[0] == "success", p.addr() != "")
	})
}
