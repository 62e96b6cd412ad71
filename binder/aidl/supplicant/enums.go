package supplicant

import (
	"errors"
	"fmt"

	"github.com/wifistack/wifistack/binder"
)

// StatusCode is SupplicantStatusCode: why a call failed.
type StatusCode int32

// The codes. An object is invalid once what it stood for has been removed; a name or an id is unknown.
const (
	FailureUnknown        StatusCode = 1
	FailureArgsInvalid    StatusCode = 2
	FailureIfaceInvalid   StatusCode = 3
	FailureIfaceUnknown   StatusCode = 4
	FailureIfaceDisabled  StatusCode = 6
	FailureNetworkInvalid StatusCode = 8
	FailureNetworkUnknown StatusCode = 9
	FailureUnsupported    StatusCode = 10
)

// Errorf returns a failure with this code, for a server to return.
func (c StatusCode) Errorf(format string, args ...any) error {
	return &binder.ServiceSpecificError{Code: int32(c), Message: fmt.Sprintf(format, args...)}
}

// StatusOf returns the code of a call's error, or 0 if it has none.
func StatusOf(err error) StatusCode {
	if failure, ok := errors.AsType[*binder.ServiceSpecificError](err); ok {
		return StatusCode(failure.Code)
	}
	return 0
}

// NetworkID is the supplicant's number for a network, which is not the framework's. -1 is none.
type NetworkID int32

// KeyMgmtMask is a set of key-management suites.
type KeyMgmtMask int32

// The suites that the daemon has. FT-SAE has no bit, and is reported as SAE.
const (
	KeyMgmtEAP       KeyMgmtMask = 1 << 0
	KeyMgmtPSK       KeyMgmtMask = 1 << 1
	KeyMgmtNone      KeyMgmtMask = 1 << 2 // an open or a WEP network
	KeyMgmtIEEE8021X KeyMgmtMask = 1 << 3 // may stand beside KeyMgmtEAP, but joins nothing: it is 802.1X with WEP
	KeyMgmtFTEAP     KeyMgmtMask = 1 << 5
	KeyMgmtFTPSK     KeyMgmtMask = 1 << 6
	KeyMgmtEAPSHA256 KeyMgmtMask = 1 << 7
	KeyMgmtPSKSHA256 KeyMgmtMask = 1 << 8
	KeyMgmtSAE       KeyMgmtMask = 1 << 10
	KeyMgmtOWE       KeyMgmtMask = 1 << 22
)

// ProtoMask is a set of security protocols.
type ProtoMask int32

// The protocols that the daemon has.
const (
	ProtoWPA ProtoMask = 1 << 0
	ProtoRSN ProtoMask = 1 << 1
)

// AuthAlgMask is a set of 802.11 authentication algorithms.
type AuthAlgMask int32

// The algorithms that WEP can choose between.
const (
	AuthAlgOpen   AuthAlgMask = 1 << 0
	AuthAlgShared AuthAlgMask = 1 << 1
)

// CipherMask is GroupCipherMask and PairwiseCipherMask, which agree on their bits.
type CipherMask int32

// The ciphers that the daemon has. WEP's are only for the group.
const (
	CipherWEP40   CipherMask = 1 << 1
	CipherWEP104  CipherMask = 1 << 2
	CipherTKIP    CipherMask = 1 << 3
	CipherCCMP    CipherMask = 1 << 4
	CipherGCMP128 CipherMask = 1 << 6
	CipherGCMP256 CipherMask = 1 << 8
)

// SAEH2EMode says whether SAE may use hash-to-element.
type SAEH2EMode int8

// The modes.
const (
	H2EDisabled SAEH2EMode = iota
	H2EOptional
	H2EMandatory
)

// BSSIDChangeReason says how far the station has come with an access point.
type BSSIDChangeReason int8

// The reasons.
const (
	AssocStart BSSIDChangeReason = iota
	AssocComplete
	Disassoc
)

// Technology is WifiTechnology: the generation of 802.11 that a link uses.
type Technology int32

// The generations.
const (
	TechnologyUnknown Technology = iota
	TechnologyLegacy
	TechnologyHT
	TechnologyVHT
	TechnologyHE
)

// LegacyMode says which of 802.11a, b and g a legacy link uses. It is 0 for any other.
type LegacyMode int32

// The modes.
const (
	LegacyA LegacyMode = iota + 1
	LegacyB
	LegacyG
)

// AuxiliaryEvent is AuxiliarySupplicantEventCode: news that the framework only logs.
type AuxiliaryEvent int32

// The events.
const (
	EAPMethodSelected AuxiliaryEvent = iota
	SSIDTempDisabled
	OpenSSLFailure // the TLS handshake failed, as over the server's certificate
)

// BSSTMStatus is BssTmStatusCode: the answer to a BSS transition request. Its numbers are those of 802.11.
type BSSTMStatus int8

// The answers that the daemon gives.
const (
	BSSTMAccept                     BSSTMStatus = 0
	BSSTMRejectUnspecified          BSSTMStatus = 1
	BSSTMRejectNoSuitableCandidates BSSTMStatus = 7
)

// BSSTMFlags is BssTmDataFlagsMask: the mode of a BSS transition request.
type BSSTMFlags int32

// The flags.
const (
	BSSTMCandidateList BSSTMFlags = 1 << iota
	BSSTMAbridged
	BSSTMDisassociationImminent
	BSSTMTerminationIncluded
	BSSTMESSDisassociationImminent
)
