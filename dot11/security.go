package dot11

// Security is how a network is protected, in the words of a world file.
type Security string

// The kinds of network that can be joined.
const (
	Open     Security = "open"
	WPA2     Security = "wpa2"      // WPA2-Personal: a pre-shared key
	WPA3     Security = "wpa3"      // WPA3-Personal: SAE
	WPA2WPA3 Security = "wpa2-wpa3" // transition mode: either of the two
	OWE      Security = "owe"       // Enhanced Open: encrypted, with no password
	WEP      Security = "wep"       // broken since 2001: the passphrase is the key itself
	WPA      Security = "wpa"       // the first WPA-Personal, usually with TKIP

	// With these, a RADIUS server checks each user, by IEEE 802.1X.
	Enterprise         Security = "enterprise"           // WPA2-Enterprise
	WPA3Enterprise     Security = "wpa3-enterprise"      // SHA-256, and protected management frames
	WPA2WPA3Enterprise Security = "wpa2-wpa3-enterprise" // transition mode: either of the two
)

// IsEnterprise reports whether joining takes an EAP method and a user's credentials.
func (s Security) IsEnterprise() bool {
	return s == Enterprise || s == WPA3Enterprise || s == WPA2WPA3Enterprise
}

// NeedsPassphrase reports whether joining takes a passphrase.
func (s Security) NeedsPassphrase() bool {
	return s == WPA2 || s == WPA3 || s == WPA2WPA3 || s == WPA || s == WEP
}

// Cipher is a cipher suite selector: an OUI, then a type.
type Cipher uint32

// Cipher suites (IEEE 802.11-2020 table 9-149).
const (
	CipherUseGroup Cipher = 0x000fac00
	CipherWEP40    Cipher = 0x000fac01
	CipherTKIP     Cipher = 0x000fac02
	CipherCCMP     Cipher = 0x000fac04
	CipherWEP104   Cipher = 0x000fac05
	CipherBIP      Cipher = 0x000fac06
	CipherGCMP     Cipher = 0x000fac08
	CipherGCMP256  Cipher = 0x000fac09
	CipherCCMP256  Cipher = 0x000fac0a

	CipherBIPGMAC128 Cipher = 0x000fac0b
	CipherBIPGMAC256 Cipher = 0x000fac0c
	CipherBIPCMAC256 Cipher = 0x000fac0d
)

// AKM is an authentication and key management suite selector.
type AKM uint32

// Key management suites (IEEE 802.11-2020 table 9-151).
const (
	AKM8021X       AKM = 0x000fac01
	AKMPSK         AKM = 0x000fac02
	AKMFT8021X     AKM = 0x000fac03
	AKMFTPSK       AKM = 0x000fac04
	AKM8021XSHA256 AKM = 0x000fac05
	AKMPSKSHA256   AKM = 0x000fac06
	AKMSAE         AKM = 0x000fac08
	AKMFTSAE       AKM = 0x000fac09
	AKMSuiteB      AKM = 0x000fac0b
	AKMSuiteB192   AKM = 0x000fac0c
	AKMOWE         AKM = 0x000fac12
)

// AuthAlgorithm is the first field of an Authentication frame.
type AuthAlgorithm uint16

// Authentication algorithms (IEEE 802.11-2020 9.4.1.1).
const (
	AuthOpen      AuthAlgorithm = 0
	AuthSharedKey AuthAlgorithm = 1
	AuthFT        AuthAlgorithm = 2
	AuthSAE       AuthAlgorithm = 3
	AuthFILS      AuthAlgorithm = 4 // with a shared key
	AuthFILSPFS   AuthAlgorithm = 5 // with a shared key and forward secrecy
	AuthFILSPK    AuthAlgorithm = 6 // with a public key
	AuthLEAP      AuthAlgorithm = 128
)
