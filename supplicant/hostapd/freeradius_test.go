package hostapd_test

import (
	"net/netip"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/eap"
	"github.com/wifistack/wifistack/internal/eap/eaptest"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/pki"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/sim"
)

// loopback is a real UDP socket to a program that the test has started. The world stands still while that answers.
type loopback struct {
	t       *testing.T
	server  eaptest.Server
	receive func([]byte)
}

func (l *loopback) Connect(_ *sim.Process, _ netip.AddrPort, receive func([]byte)) error {
	l.receive = receive
	return nil
}

func (l *loopback) Send(datagram []byte) error {
	l.receive(l.server.Exchange(l.t, datagram))
	return nil
}

// converse runs EAP to its end.
func (c *client) converse(config eap.PeerConfig) eap.Step {
	config.Entropy, config.Now = c.proc.Entropy(), c.sched.Wall
	peer := eap.NewPeer(config)
	defer peer.Close()
	for {
		step := peer.Receive(c.nextEAP().Bytes())
		if step.Send != nil {
			c.sendPacket(rsn.PacketEAP, step.Send)
		}
		if step.Outcome != eap.Continuing {
			return step
		}
	}
}

func TestWithFreeRADIUS(t *testing.T) {
	ca := pki.NewAuthority(1, "Campus")
	own, err := ca.Server(pki.Valid, "radius.uni.example")
	require.NoError(t, err)
	server := eaptest.FreeRADIUS(t,
		eaptest.Config{Authority: ca, Credential: own, Identity: user, Password: passphrase})
	config := eap.PeerConfig{Identity: user, Password: eap.PasswordText(passphrase)}
	config.Trust.CAs = append(config.Trust.CAs, ca.Certificate())
	config.Credential, err = ca.User(pki.Valid, user)
	require.NoError(t, err)

	// FT-802.1X needs the second of the two MPPE keys, and the others the first.
	r := newRouter(t, network(dot11.WPA2WPA3Enterprise, servedBy(&loopback{t: t, server: server}), inDomain("hall")))
	for method, akm := range map[eap.Type]dot11.AKM{
		eap.TypePEAP: dot11.AKM8021X, eap.TypeTTLS: dot11.AKM8021XSHA256, eap.TypeTLS: dot11.AKMFT8021X,
	} {
		config.Methods = []eap.Type{method}
		c := r.newClient(akm).arrive()
		step := c.converse(config)
		require.Equal(t, eap.Succeeded, step.Outcome, "%s: %v", method, step.Failure)
		c.prove(step.MSK)
		assert.True(t, c.connected(), method)
	}

	config.Methods, config.Password = []eap.Type{eap.TypePEAP}, eap.PasswordText("guess")
	c := r.newClient(dot11.AKM8021X).arrive()
	assert.Equal(t, eap.Failed, c.converse(config).Outcome)
	c.sched.Sleep(time.Second)
	assert.Equal(t, dot11.Reason8021XFailed, c.reason(frame.KindDeauth))
}
