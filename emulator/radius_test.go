package emulator

import (
	"crypto/x509"
	"net/netip"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/eap"
	"github.com/wifistack/wifistack/internal/pki"
	"github.com/wifistack/wifistack/internal/radiusmsg"
	"github.com/wifistack/wifistack/kernel/inet"
)

func campusOf(name string, certificate worldfile.CertificateKind, identities ...string) worldfile.AccessPoint {
	ap := worldfile.AccessPoint{Name: name, SSID: "Campus", Security: dot11.Enterprise}
	ap.RADIUS = worldfile.RADIUS{Domain: "radius.example", Certificate: certificate}
	for _, identity := range identities {
		ap.Users = append(ap.Users, worldfile.User{Identity: identity, Password: "secret"})
	}
	return ap
}

func bootRouters(t *testing.T, aps ...worldfile.AccessPoint) *World {
	w, err := Boot(worldfile.World{AccessPoints: aps, Devices: []worldfile.Device{}}, Options{})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, w.Close()) })
	return w
}

// logIn has a peer talk to a router's server, across the backbone, and returns its last step.
func logIn(t *testing.T, r *Router, credential pki.Credential) eap.Step {
	server, secret, err := r.radiusServer()
	require.NoError(t, err)
	jack, err := r.wired()
	require.NoError(t, err)
	p := r.host.Spawn("radclient", 0)
	defer p.Kill()
	var answer []byte
	port, err := jack.ip.ListenUDP(p, 0, func(d inet.Datagram) { answer = d.Payload })
	require.NoError(t, err)
	peer := eap.NewPeer(eap.PeerConfig{
		Methods: []eap.Type{eap.TypeTLS}, Identity: "ana", Credential: credential, Entropy: p.Entropy(),
		Now:   r.world.sched.Wall,
		Trust: eap.Trust{CAs: []*x509.Certificate{r.world.authority().Certificate()}, Domain: "radius.example"},
	})
	defer peer.Close()
	step := peer.Receive(eap.Packet{Code: eap.CodeRequest, Type: eap.TypeIdentity}.Bytes())
	for reply := (radiusmsg.Message{}); step.Send != nil; step = peer.Receive(reply.EAP) {
		request := radiusmsg.NewRequest(reply.ID+1, p.Entropy())
		request.EAP, request.State, answer = step.Send, reply.State, nil
		data, err := request.Encode(secret, nil)
		require.NoError(t, err)
		require.NoError(t, port.SendTo(data, server))
		r.world.Sleep(10 * time.Millisecond)
		if answer == nil {
			break
		}
		reply, err = radiusmsg.ParseReply(answer, secret, request)
		require.NoError(t, err)
	}
	return step
}

func TestRoutersThatAgreeShareARADIUSServer(t *testing.T) {
	w := bootRouters(t, campusOf("a", "", "ana", "bo"), campusOf("b", "", "bo", "ana"), campusOf("few", "", "bo"),
		campusOf("twin", worldfile.SelfSignedCertificate, "ana", "bo"),
		campusOf("old", worldfile.ExpiredCertificate, "ana"))
	ana, err := w.authority().User(pki.Valid, "ana")
	require.NoError(t, err)
	servers := map[netip.AddrPort]bool{}
	for _, r := range w.routers {
		step := logIn(t, r, ana)
		why := map[string]string{"few": "access denied", "twin": "self-signed", "old": "expired"}[r.Name()]
		if why != "" {
			assert.ErrorContains(t, step.Failure, why)
		} else {
			assert.Equal(t, eap.Succeeded, step.Outcome)
		}
		addr, _, _ := r.radiusServer()
		servers[addr] = true
	}
	assert.Len(t, servers, 4)

	a, b := w.routers[0], w.routers[1]
	require.NoError(t, w.Inject(worldfile.SilenceRADIUS{AccessPoint: "a"}))
	assert.Equal(t, eap.Continuing, logIn(t, a, ana).Outcome)
	require.NoError(t, w.RemoveAccessPoint("a"))
	assert.Equal(t, eap.Succeeded, logIn(t, b, ana).Outcome)

	shared := w.radius[0].host
	for _, r := range w.Routers() {
		require.NoError(t, w.RemoveAccessPoint(r.Name()))
	}
	assert.Empty(t, shared.Processes())
	assert.Empty(t, w.radius)
	assert.Empty(t, w.backbones)
}

func TestAWorldWithoutEnterpriseMakesNoCertificate(t *testing.T) {
	w := bootRouters(t, worldfile.AccessPoint{SSID: "Home"},
		worldfile.AccessPoint{SSID: "Listed", Security: dot11.Enterprise})
	assert.Nil(t, w.ca)
	assert.Empty(t, w.radius)
}

func TestWrittenCertificatesAreSafeAndWork(t *testing.T) {
	long := strings.Repeat("ñ", 100)
	w, dir := bootRouters(t, campusOf("a", "", "ana", "Ana", "ca", "../up", long, long+"x")), t.TempDir()
	elsewhere := filepath.Join(t.TempDir(), "precious")
	require.NoError(t, os.WriteFile(elsewhere, nil, 0o644))
	require.NoError(t, os.Symlink(elsewhere, filepath.Join(dir, "ana.key")))
	require.NoError(t, w.WriteCertificates(dir))

	read := func(path ...string) []byte {
		data, err := os.ReadFile(filepath.Join(path...))
		require.NoError(t, err)
		return data
	}
	assert.Empty(t, read(elsewhere))
	assert.Equal(t, w.authority().PEM(), read(dir, "ca.pem"))
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	assert.Len(t, entries, 1+2*6)
	for _, name := range []string{"ana.key", "%41na.key", "%63a.key", "%2E.%2Fup.key"} {
		info, err := os.Lstat(filepath.Join(dir, name))
		require.NoError(t, err)
		if runtime.GOOS != "windows" { // which has no such modes
			assert.Equal(t, os.FileMode(0o600), info.Mode())
		}
	}
	ana, err := pki.ParseCredential(read(dir, "ana.pem"), read(dir, "ana.key"))
	require.NoError(t, err)
	assert.Equal(t, eap.Succeeded, logIn(t, w.routers[0], ana).Outcome)
	assert.ErrorContains(t, w.WriteCertificates(elsewhere), "name a folder")
}
