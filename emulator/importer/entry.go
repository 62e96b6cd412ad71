package importer

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

// entry is one network in the list of a program that tells less than a beacon does. What is zero is not known.
type entry struct {
	line    int
	address string
	ssid    dot11.SSID
	freq    dot11.Freq
	// channel stands in for freq, with the band in GHz if that is known.
	channel dot11.Channel
	ghz     float64
	width   shownWidth
	signal  dot11.DBm
	country dot11.Country

	adHoc    bool
	wep      bool
	wpa, rsn *frame.RSN
	// flags are what else it shows, in the supplicant's words.
	flags string
	// guesses are what had to be assumed.
	guesses []remark
	// unknown are the words that were not understood.
	unknown []string
}

func (e *entry) guess(r remark) {
	if !slices.Contains(e.guesses, r) {
		e.guesses = append(e.guesses, r)
	}
}

func (s *survey) addEntry(e entry) error {
	seen := listed(e.address, e.line)
	seen.ssid, seen.signal, seen.country, seen.unaddressed = e.ssid, e.signal, e.country, e.address == ""
	seen.freq, seen.width = e.frequency(), e.width
	seen.capability = frame.CapESS
	if e.adHoc {
		seen.capability = frame.CapIBSS
	}
	if e.wep || e.wpa != nil || e.rsn != nil {
		seen.capability |= frame.CapPrivacy
	}
	if e.rsn != nil {
		seen.elements = seen.elements.WithRSN(e.complete(*e.rsn))
		if seen.freq.Band() == dot11.Band6GHz && e.rsn.HasAKM(dot11.AKMSAE) {
			e.flags += "[SAE-H2E]" // which 6 GHz requires
		}
	}
	if e.wpa != nil {
		seen.elements = seen.elements.WithWPA(e.complete(*e.wpa))
	}
	if !utf8.ValidString(string(e.ssid)) && !slices.Contains(e.guesses, unescaped) {
		e.guess(notUTF8)
	}
	if name := string(e.ssid); strings.Trim(name, " ") != name {
		e.guess(spaced)
	}
	label := string(e.ssid)
	if e.ssid.IsHidden() {
		label = fmt.Sprintf("line %d", e.line)
	}
	for _, r := range e.guesses {
		s.notes.add(r, 1, label)
	}
	for _, word := range e.unknown {
		s.notes.add(unknownFlag, 1, word)
	}
	return s.addListed(seen, e.flags, e.line)
}

func (e *entry) frequency() dot11.Freq {
	band, hasBand := map[float64]dot11.Band{2.4: dot11.Band2GHz, 5: dot11.Band5GHz, 6: dot11.Band6GHz}[e.ghz]
	switch {
	case e.freq != 0:
		return e.freq
	case hasBand:
		return e.channel.Freq(band)
	}
	return e.guessFrequency()
}

// guessFrequency is for a channel number without a band. 6 GHz uses every fourth number again, but only with
// security that is newer than a WPA2 passphrase.
func (e *entry) guessFrequency() dot11.Freq {
	const first5GHzAbove144, last5GHz = 149, 177
	lower := channelFreq(e.channel)
	if e.channel%4 != 1 {
		return lower
	}
	if lower.Band() != dot11.Band2GHz && (e.channel < first5GHzAbove144 || e.channel > last5GHz) {
		return e.channel.Freq(dot11.Band6GHz)
	}
	if e.wpa == nil && e.rsn != nil && !e.rsn.HasAKM(dot11.AKMPSK) {
		e.guess(bandAssumed)
	}
	return lower
}

// complete is [frame.CompleteRSN] for a list that may name no cipher at all. It notes what was assumed.
func (e *entry) complete(r frame.RSN) frame.RSN {
	if len(r.Pairwise) == 0 {
		e.guess(cipherAssumed)
		r.Pairwise = []dot11.Cipher{dot11.CipherCCMP}
		if e.rsn == nil {
			r.Pairwise[0] = dot11.CipherTKIP
		}
	}
	offersTKIP := func(r *frame.RSN) bool { return r != nil && r.HasPairwise(dot11.CipherTKIP) }
	tkip := offersTKIP(e.rsn) || offersTKIP(e.wpa)
	if r.Group == 0 && (len(r.Pairwise) > 1 || tkip && !offersTKIP(&r)) {
		e.guess(groupAssumed)
	}
	return frame.CompleteRSN(r, tkip)
}

// The spellings of nmcli, Windows, airport, Android and wpa_supplicant, as [suiteKey] leaves them.
var (
	akmsByName = map[string]dot11.AKM{
		"8021x": dot11.AKM8021X, "eap": dot11.AKM8021X, "eapsha1": dot11.AKM8021X,
		"ft8021x": dot11.AKMFT8021X, "fteap": dot11.AKMFT8021X,
		"8021xsha256": dot11.AKM8021XSHA256, "eapsha256": dot11.AKM8021XSHA256,
		"psk": dot11.AKMPSK, "ftpsk": dot11.AKMFTPSK, "psksha256": dot11.AKMPSKSHA256,
		"sae": dot11.AKMSAE, "ftsae": dot11.AKMFTSAE, "saeextkey": 0x000fac18, "ftsaeextkey": 0x000fac19,
		"eapsuiteb": dot11.AKMSuiteB, "eapsuiteb192": dot11.AKMSuiteB192, "wpaeapsuiteb192": dot11.AKMSuiteB192,
		"filssha256": 0x000fac0e, "eapfilssha256": 0x000fac0e, "filssha384": 0x000fac0f, "eapfilssha384": 0x000fac0f,
		"ftfilssha256": 0x000fac10, "ftfilssha384": 0x000fac11,
		"owe": dot11.AKMOWE, "dpp": 0x506f9a02, "osen": 0x506f9a01,
	}
	ciphersByName = map[string]dot11.Cipher{
		"ccmp": dot11.CipherCCMP, "ccmp128": dot11.CipherCCMP, "aes": dot11.CipherCCMP, "ccmp256": dot11.CipherCCMP256,
		"gcmp": dot11.CipherGCMP, "gcmp128": dot11.CipherGCMP, "gcmp256": dot11.CipherGCMP256, "tkip": dot11.CipherTKIP,
		"wep40": dot11.CipherWEP40, "wep104": dot11.CipherWEP104, "none": dot11.CipherUseGroup,
	}
	suitePunctuation = strings.NewReplacer("-", "", "_", "", "/", "", ".", "", " ", "")
)

func suiteKey(name string) string { return suitePunctuation.Replace(strings.ToLower(name)) }

// named looks suites up, and leaves the entry the names that are unknown.
func named[S ~uint32](e *entry, table map[string]S, names ...string) (suites []S) {
	for _, name := range names {
		suite, known := table[suiteKey(name)]
		if !known {
			e.unknown, suite = append(e.unknown, name), frame.ReservedSuite
		}
		if !slices.Contains(suites, suite) {
			suites = append(suites, suite)
		}
	}
	return suites
}
