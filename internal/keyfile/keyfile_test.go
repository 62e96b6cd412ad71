package keyfile

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/pki"
	"github.com/wifistack/wifistack/internal/testenv"
)

// forms are openssl's ways to lock a key.
var forms = []string{
	"pkcs8 -topk8 -in key",
	"pkcs8 -topk8 -in key -outform DER -v2 des3 -v2prf hmacWithSHA1",
	"ec -in key -aes128",
	"pkcs12 -export -inkey key -in cert -certfile ca",
	"pkcs12 -export -inkey key -in cert -certfile ca -keypbe PBE-SHA1-3DES -certpbe PBE-SHA1-3DES -macalg sha1",
}

func lock(tb testing.TB, form string) (pki.Credential, []byte) {
	openssl, dir, ca := testenv.Program(tb, "openssl", "openssl"), tb.TempDir(), pki.NewAuthority(1, "CA")
	user, err := ca.User(pki.Valid, "ana")
	require.NoError(tb, err)
	for name, data := range map[string][]byte{"key": user.KeyPEM(), "cert": user.CertificatePEM(), "ca": ca.PEM()} {
		require.NoError(tb, os.WriteFile(filepath.Join(dir, name), data, 0o600))
	}
	cmd := exec.CommandContext(tb.Context(), openssl, strings.Fields(form+" -passout pass:hunter2")...)
	cmd.Dir = dir
	file, err := cmd.Output()
	require.NoError(tb, err, form)
	return user, file
}

func TestWhatOpenSSLLocksOpensWithItsPassword(t *testing.T) {
	for _, form := range forms {
		user, file := lock(t, form)
		plain, err := Decrypt(file, "hunter2")
		require.NoError(t, err, form)
		certificate := user.CertificatePEM()
		if strings.HasPrefix(form, "pkcs12") {
			certificate = plain
		}
		opened, err := pki.ParseCredential(certificate, plain)
		require.NoError(t, err, form)
		assert.Equal(t, user.KeyPEM(), opened.KeyPEM(), form)

		_, err = Decrypt(file, "hunter3")
		require.ErrorIs(t, err, errPassword, form)
	}
}

func FuzzDecrypt(f *testing.F) {
	for _, form := range forms {
		_, file := lock(f, form)
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		plain, err := Decrypt(file, "hunter2")
		if err == nil {
			_, err = Decrypt(plain, "")
			require.NoError(t, err, "nothing is left encrypted")
		}
	})
}
