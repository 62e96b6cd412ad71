package configstore

import (
	"encoding/hex"
	"errors"
	"io/fs"
	"strings"

	"github.com/wifistack/wifistack/internal/usertext"
	"github.com/wifistack/wifistack/sim"
)

// SecretFile stands for the keystore's entry of that name, from which persistent addresses are derived.
const SecretFile = sharedDir + "MacRandSecret"

// Secret is a key for HMAC-SHA256. The zero value is none.
type Secret [32]byte

// LoadSecret returns the phone's secret, or none if it has yet to make one.
func LoadSecret(host *sim.Host) (Secret, error) {
	data, err := readFile(host, SecretFile)
	if errors.Is(err, fs.ErrNotExist) {
		return Secret{}, nil
	}
	if err != nil {
		return Secret{}, err
	}
	key, err := hex.DecodeString(strings.TrimSpace(usertext.Decode(data)))
	if err != nil || len(key) != len(Secret{}) {
		return Secret{}, &LineError{SecretFile, 1, "the secret must be 64 hex digits"}
	}
	return Secret(key), nil
}

// SaveSecret stores the phone's secret.
func SaveSecret(host *sim.Host, secret Secret) error {
	return writeFile(host, SecretFile, []byte(hex.EncodeToString(secret[:])+"\n"))
}
