package main_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/testenv"
)

func TestConnectEndsWithWhy8021XFailed(t *testing.T) {
	t.Parallel()
	for scenario, why := range map[string]string{
		"wrong-password": "refused the identity or the password", "unknown-ca": "no configured CA vouches for it",
		"wrong-domain": "'uni.example' is expected", "expired-certificate": "certificate has expired (it is valid",
		"silent-radius": "the RADIUS server may be down",
	} {
		for _, android := range []string{"5.1", "15"} {
			world, err := filepath.Abs("../../scenarios/enterprise/" + scenario + ".yaml")
			require.NoError(t, err)
			r := try(t, "trace", "connect", "eduroam", "--android", android, "--world", world)
			assert.Equal(t, 1, r.status, scenario)
			assert.Contains(t, r.stderr, why, android)
			assert.NotContains(t, r.stderr, "passphrase")
		}
	}
}

func TestLongChainsOfOpenSSLsCertificatesJoinAndDecode(t *testing.T) {
	t.Parallel()
	testenv.Program(t, "openssl", "openssl")
	const world = `
access_points:
  - {ssid: C, security: enterprise, users: [{identity: bo}],
     radius: {ca_cert: 0.pem, server_cert: radius.chain, private_key: radius.key}}
devices:
  - networks: [{ssid: C, security: enterprise, eap: tls, identity: bo,
                ca_cert: 0.pem, client_cert: bo.chain, private_key: bo.key}]
steps: [{expect: connected}]
`
	path := write(t, "w.yaml", world)
	issue := exec.Command("sh", "-ec", `
new() { n=$1; shift; openssl req -x509 -nodes -newkey rsa:2048 -subj /CN=$n -keyout $n.key -out $n.pem "$@"; }
new 0; new 1 -CA 0.pem -CAkey 0.key; new 2 -CA 1.pem -CAkey 1.key
for end in radius bo; do
	new $end -CA 2.pem -CAkey 2.key -addext subjectAltName=DNS:$end.example
	cat $end.pem 2.pem 1.pem >$end.chain
done`)
	issue.Dir = filepath.Dir(path)
	out, err := issue.CombinedOutput()
	require.NoError(t, err, "%s", out)
	capture := filepath.Join(issue.Dir, "c.pcapng")
	wifistack(t, "run", path, "--pcap", capture)
	assert.NotEmpty(t, tshark(t, capture, "-Y", "radius && frame.len > 1514"))
	assert.Empty(t, tshark(t, capture, "-Y", "!nl80211 && _ws.malformed"))

	late := filepath.Join(issue.Dir, "late.yaml")
	require.NoError(t, os.WriteFile(late, []byte("date: 2099-01-01"+world), 0o600))
	assert.Contains(t, try(t, "run", late).stdout, "certificate has expired")
}
