package support

import (
	"slices"
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/internal/eap"
)

// MinFragment is the least fragment_size with which a TLS handshake fits EAP's limit on rounds.
const MinFragment = 100

func roomForTLS(value string) bool {
	size, _ := strconv.Atoi(value)
	return size >= MinFragment
}

// Options splits the settings eap, phase1 and phase2.
func Options(value string) []string {
	return strings.FieldsFunc(value, func(r rune) bool { return strings.ContainsRune("\" ,\t", r) })
}

// Method returns the EAP method of that name, if the daemon has it.
func Method(name string) (eap.Type, bool) {
	for _, method := range [...]eap.Type{eap.TypePEAP, eap.TypeTTLS, eap.TypeTLS} {
		if method.String() == name {
			return method, true
		}
	}
	return 0, false
}

func each(known func(option string) bool) func(string) bool {
	return func(value string) bool {
		return !slices.ContainsFunc(Options(value), func(option string) bool { return !known(option) })
	}
}

func knownMethod(name string) bool {
	_, ok := Method(name)
	return ok
}

func knownPhase1(option string) bool { return new(eap.PeerConfig).SetPhase1(option) == nil }
func knownPhase2(option string) bool { return new(eap.PeerConfig).SetPhase2(option) == nil }
