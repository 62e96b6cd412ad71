package radiusd

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/eap"
	"github.com/wifistack/wifistack/internal/pki"
	"github.com/wifistack/wifistack/internal/testenv"
)

// eapolTest runs hostap's test client against the server, through a loopback socket, and returns what it prints.
// The settings are parted by "|". It has the files ca.pem, other.pem, user.pem and user.key.
func (r *rig) eapolTest(settings string) string {
	t, dir, user := r.t, r.t.TempDir(), must(ca.User(pki.Valid, ana))
	program := testenv.Program(t, "eapol_test", "eapoltest")
	conf := fmt.Sprintf("network={\nkey_mgmt=WPA-EAP\nidentity=%q\npassword=%q\nca_cert=\"ca.pem\"\n%s\n}\n",
		ana, password, strings.ReplaceAll(settings, "|", "\n"))
	for name, text := range map[string][]byte{
		"conf": []byte(conf), "ca.pem": ca.PEM(), "other.pem": pki.NewAuthority(2, "Other").PEM(),
		"user.pem": user.CertificatePEM(), "user.key": user.KeyPEM(),
	} {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), text, 0o600))
	}
	socket, err := net.ListenUDP("udp4", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	require.NoError(t, err)
	port := fmt.Sprint(socket.LocalAddr().(*net.UDPAddr).Port)
	command := exec.Command(program, "-c", "conf", "-a", "127.0.0.1", "-p", port, "-s", secret, "-t", "20")
	command.Dir = dir
	output := make(chan []byte)
	go func() {
		text, _ := command.CombinedOutput()
		socket.Close()
		output <- text
	}()
	for buffer := make([]byte, 4096); ; {
		n, from, err := socket.ReadFromUDPAddrPort(buffer)
		if err != nil {
			return string(<-output)
		}
		if reply := r.receive(from, buffer[:n]); reply != nil {
			_, _ = socket.WriteToUDPAddrPort(reply, from)
		}
	}
}

func TestStockPeersGetTheirKeys(t *testing.T) {
	const tls = `eap=TLS|client_cert="user.pem"|private_key="user.key"`
	for _, settings := range []string{
		`eap=PEAP|anonymous_identity="anonymous"`,
		`eap=PEAP|phase2="auth=GTC"|fragment_size=80`,
		`eap=PEAP|phase1="peap_outer_success=1 include_tls_length=1"`,
		`eap=PEAP|phase1="peapver=0 crypto_binding=2"|phase2="auth=MSCHAPV2"`,
		`eap=PEAP|phase1="peapver=0 crypto_binding=2"|phase2="auth=GTC"`,
		`eap=PEAP|phase1="peapver=0 crypto_binding=0"`,
		`eap=TTLS|phase2="auth=PAP"`,
		`eap=TTLS|phase2="auth=MSCHAPV2"`,
		`eap=TTLS|phase2="autheap=MSCHAPV2"`,
		`eap=TTLS|phase2="autheap=GTC"|phase1="tls_disable_tlsv1_3=0"`,
		tls, tls + `|fragment_size=100`,
	} {
		t.Run(settings, func(t *testing.T) {
			t.Parallel()
			r := usualRig(t)
			assert.Contains(t, r.eapolTest(settings), "MPPE keys OK: 1  mismatch: 0\nSUCCESS", r.logged())
			if !strings.HasPrefix(settings, tls) {
				assert.Contains(t, r.eapolTest(settings+`|password="wrong"`), "CTRL-EVENT-EAP-FAILURE")
				assert.Contains(t, r.logged(), `the password of "ana@uni.example" is wrong`)
			}
		})
	}
}

// iwd is such a peer.
func TestAPeerWithoutTheExtendedMasterSecretGetsItsKeys(t *testing.T) {
	conf := filepath.Join(t.TempDir(), "openssl.cnf")
	const text = "openssl_conf=a\n[a]\nssl_conf=b\n[b]\nsystem_default=c\n[c]\nOptions=-ExtendedMasterSecret\n"
	require.NoError(t, os.WriteFile(conf, []byte(text), 0o600))
	t.Setenv("OPENSSL_CONF", conf)
	for _, settings := range []string{
		`eap=PEAP`,
		`eap=TTLS|phase2="auth=MSCHAPV2"|openssl_ciphers="ECDHE-ECDSA-AES256-GCM-SHA384"`,
		`eap=TLS|client_cert="user.pem"|private_key="user.key"|openssl_ciphers="ECDHE-ECDSA-AES128-SHA"`,
	} {
		r := usualRig(t)
		assert.Contains(t, r.eapolTest(settings), "MPPE keys OK: 1  mismatch: 0\nSUCCESS", r.logged())
	}
}

func TestOtherInnerMethodsAreRefused(t *testing.T) {
	for _, settings := range []string{`eap=MD5`, `eap=TTLS|phase2="auth=CHAP"`, `eap=PEAP|phase2="auth=MD5"`} {
		r := usualRig(t)
		assert.Contains(t, r.eapolTest(settings), "code=3 (Access-Reject)")
		assert.Regexp(t, "Login incorrect .*not (offered|supported)", r.logged())
	}
}

func TestOurPeerRefusesACertificateInAStockPeersWords(t *testing.T) {
	valid := must(ca.Server(pki.Valid, domain))
	whole := pki.Credential{Chain: append(valid.Chain[:1:1], cas...), Key: valid.Key}
	other := pki.NewAuthority(2, "Other").Certificate()
	stranger := func(trust *eap.Trust) { trust.CAs = append(trust.CAs[:0:0], other) }
	for _, c := range []struct {
		server  pki.Credential
		setting string
		same    func(*eap.Trust)
	}{
		{valid, `ca_cert="other.pem"`, stranger},
		{whole, `ca_cert="other.pem"`, stranger},
		{must(ca.SelfSigned(pki.Valid, domain)), "", func(*eap.Trust) {}},
		{must(ca.Server(pki.Expired, domain)), "", func(*eap.Trust) {}},
		{must(ca.User(pki.Valid, "añá")), "", func(*eap.Trust) {}},
		{whole, `domain_suffix_match="ni.example"`, func(trust *eap.Trust) { trust.DomainSuffix = "ni.example" }},
		{whole, `domain_match="uni.example"`, func(trust *eap.Trust) { trust.Domain = "uni.example" }},
		{whole, `subject_match="/O=Uni"`, func(trust *eap.Trust) { trust.Subject = "/O=Uni" }},
		{whole, `altsubject_match="DNS:x"`, func(trust *eap.Trust) { trust.AltSubject = "DNS:x" }},
	} {
		r, config := newRig(t, c.server), peerConfig()
		c.same(&config.Trust)
		_, _, ours := r.authenticate(config)
		telling := regexp.MustCompile(`(CTRL-EVENT-EAP-(PEER-CERT|TLS-CERT-ERROR|METHOD)|SSL: SSL3 alert).*`)
		want := telling.FindAllString(r.eapolTest("eap=PEAP|"+c.setting), -1)
		require.GreaterOrEqual(t, len(want), 4)
		assert.Equal(t, want, telling.FindAllString(strings.Join(ours, "\n"), -1))
	}
}
