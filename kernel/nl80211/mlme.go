package nl80211

import (
	"cmp"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

func (r *request) target() cfg80211.Target {
	return cfg80211.Target{
		SSID: dot11.SSID(r.Bytes(linux.NL80211_ATTR_SSID)), BSSID: r.MAC(linux.NL80211_ATTR_MAC),
		Freq: r.Freq(linux.NL80211_ATTR_WIPHY_FREQ),
	}
}

// algorithms is indexed by enum nl80211_auth_type.
var algorithms = [...]dot11.AuthAlgorithm{
	linux.NL80211_AUTHTYPE_OPEN_SYSTEM: dot11.AuthOpen, linux.NL80211_AUTHTYPE_SHARED_KEY: dot11.AuthSharedKey,
	linux.NL80211_AUTHTYPE_FT: dot11.AuthFT, linux.NL80211_AUTHTYPE_NETWORK_EAP: dot11.AuthLEAP,
	linux.NL80211_AUTHTYPE_SAE: dot11.AuthSAE, linux.NL80211_AUTHTYPE_FILS_SK: dot11.AuthFILS,
	linux.NL80211_AUTHTYPE_FILS_SK_PFS: dot11.AuthFILSPFS, linux.NL80211_AUTHTYPE_FILS_PK: dot11.AuthFILSPK,
}

func authenticate(r *request) error {
	kind := r.U32(linux.NL80211_ATTR_AUTH_TYPE)
	key, err := r.keyFor(dot11.MAC{})
	err = cmp.Or(err, r.checkFreq(r.target().Freq))
	switch {
	case !r.hasAll(linux.NL80211_ATTR_MAC, linux.NL80211_ATTR_SSID, linux.NL80211_ATTR_AUTH_TYPE),
		kind >= uint32(len(algorithms)), r.Has(linux.NL80211_ATTR_AUTH_DATA) != (kind >= linux.NL80211_AUTHTYPE_SAE):
		return linux.EINVAL
	case err != nil:
		return err
	case key.hasIndex && !slices.Contains(r.wiphy.Ciphers, key.Cipher):
		return invalid("the radio does not have that cipher")
	case r.Has(linux.NL80211_ATTR_LOCAL_STATE_CHANGE): // as for FT over the DS. Linux, too, has no state to change.
		return nil
	}
	auth := cfg80211.AuthRequest{
		Algorithm: algorithms[kind], Data: r.Bytes(linux.NL80211_ATTR_AUTH_DATA), IEs: r.Bytes(linux.NL80211_ATTR_IE),
	}
	if key.hasIndex {
		auth.Key = &key.Key
	}
	return r.control.Authenticate(r.target(), auth)
}

func (r *request) pairwiseCiphers() []dot11.Cipher {
	if !r.Has(linux.NL80211_ATTR_CIPHER_SUITES_PAIRWISE) {
		return nil
	}
	return nlattr.Values[dot11.Cipher](r.Bytes(linux.NL80211_ATTR_CIPHER_SUITES_PAIRWISE))
}

// clearEAPOL reports whether a link's EAPOL frames are never to be encrypted.
func (r *request) clearEAPOL() bool {
	return r.hasAll(linux.NL80211_ATTR_CONTROL_PORT_ETHERTYPE, linux.NL80211_ATTR_CONTROL_PORT_NO_ENCRYPT)
}

// port checks a link's security settings, like nl80211_crypto_settings, and
// returns where its EAPOL frames go.
func (r *request) port(maxPairwise int) (cfg80211.Port, error) {
	port := cfg80211.Port{Owner: r.owner(), OverNL80211: r.Has(linux.NL80211_ATTR_CONTROL_PORT_OVER_NL80211)}
	port.Preauth = port.OverNL80211 && !r.Has(linux.NL80211_ATTR_CONTROL_PORT_NO_PREAUTH)
	if port.OverNL80211 && port.Owner == 0 {
		return port, invalid("SOCKET_OWNER not set")
	}
	return port, r.checkSuites(maxPairwise)
}

func (r *request) joinOptions() (cfg80211.JoinOptions, error) {
	o := cfg80211.JoinOptions{
		NoHT: r.Has(linux.NL80211_ATTR_DISABLE_HT), NoVHT: r.Has(linux.NL80211_ATTR_DISABLE_VHT),
		NoHE: r.Has(linux.NL80211_ATTR_DISABLE_HE), RRM: r.Has(linux.NL80211_ATTR_USE_RRM), ClearEAPOL: r.clearEAPOL(),
		HT: r.Bytes(linux.NL80211_ATTR_HT_CAPABILITY), HTMask: r.Bytes(linux.NL80211_ATTR_HT_CAPABILITY_MASK),
		VHT: r.Bytes(linux.NL80211_ATTR_VHT_CAPABILITY), VHTMask: r.Bytes(linux.NL80211_ATTR_VHT_CAPABILITY_MASK),
		FILSKey: r.Bytes(linux.NL80211_ATTR_FILS_KEK), FILSNonces: r.Bytes(linux.NL80211_ATTR_FILS_NONCES),
	}
	if o.HT != nil && o.HTMask == nil || o.VHT != nil && o.VHTMask == nil || o.FILSKey != nil && o.FILSNonces == nil {
		return o, linux.EINVAL
	}
	return o, nil
}

func (r *request) association(maxPairwise int) (cfg80211.AssocRequest, cfg80211.Port, error) {
	port, portErr := r.port(maxPairwise)
	options, optionsErr := r.joinOptions()
	return cfg80211.AssocRequest{
		PrevBSSID: r.MAC(linux.NL80211_ATTR_PREV_BSSID), IEs: r.Bytes(linux.NL80211_ATTR_IE),
		MFP:         r.U32(linux.NL80211_ATTR_USE_MFP) == linux.NL80211_MFP_REQUIRED,
		ControlPort: r.Has(linux.NL80211_ATTR_CONTROL_PORT), Pairwise: r.pairwiseCiphers(), JoinOptions: options,
	}, port, cmp.Or(portErr, optionsErr)
}

// leavesMFPOpen reports a request that only firmware with a supplicant of its own could serve.
func (r *request) leavesMFPOpen() bool {
	return r.U32(linux.NL80211_ATTR_USE_MFP) == linux.NL80211_MFP_OPTIONAL
}

func associate(r *request) error {
	if !r.hasAll(linux.NL80211_ATTR_MAC, linux.NL80211_ATTR_SSID) || r.leavesMFPOpen() {
		return linux.EINVAL
	}
	assoc, port, err := r.association(1)
	if err := cmp.Or(err, r.checkFreq(r.target().Freq), r.checkS1G()); err != nil {
		return err
	}
	return r.control.Associate(r.target(), assoc, port, r.caller())
}

func connect(r *request) error {
	assoc, port, assocErr := r.association(linux.NL80211_MAX_NR_CIPHER_SUITES)
	keys, keysErr := r.connectKeys()
	switch err := cmp.Or(assocErr, keysErr, r.checkConnectHints()); {
	case err != nil:
		return err
	case r.leavesMFPOpen():
		return linux.EOPNOTSUPP
	}
	assoc.Keys = keys
	switch kind := r.U32(linux.NL80211_ATTR_AUTH_TYPE); {
	case !r.Has(linux.NL80211_ATTR_AUTH_TYPE) && keys != nil: // automatic: whichever the access point takes
		assoc.Algorithms = []dot11.AuthAlgorithm{dot11.AuthOpen, dot11.AuthSharedKey}
	case kind > linux.NL80211_AUTHTYPE_SAE:
		return linux.EINVAL
	case kind == linux.NL80211_AUTHTYPE_SAE:
		return unsupported("SAE with CONNECT; use AUTHENTICATE")
	case kind != linux.NL80211_AUTHTYPE_OPEN_SYSTEM:
		assoc.Algorithms = []dot11.AuthAlgorithm{algorithms[kind]}
	}
	return r.control.Connect(r.target(), assoc, port)
}

// connectKeys reads a CONNECT's WEP keys, and puts the one to send with first.
func (r *request) connectKeys() (keys []cfg80211.Key, err error) {
	defaults := 0
	for _, list := range r.Each(linux.NL80211_ATTR_KEYS) {
		k, err := parseKey(list, nestedKey, dot11.MAC{})
		switch {
		case err != nil:
			return nil, err
		case !k.hasIndex, !slices.Contains(r.wiphy.Ciphers, k.Cipher):
			return nil, linux.EINVAL
		case k.data:
			defaults++
			keys = slices.Insert(keys, 0, k.Key)
		default:
			keys = append(keys, k.Key)
		}
	}
	if keys != nil && defaults != 1 {
		return nil, invalid("need one default/TX key")
	}
	return keys, nil
}

func (r *request) leave(how func(cfg80211.LeaveRequest, cfg80211.Owner) error) error {
	if !r.hasAll(linux.NL80211_ATTR_MAC, linux.NL80211_ATTR_REASON_CODE) {
		return linux.EINVAL
	}
	return how(cfg80211.LeaveRequest{
		BSSID: r.MAC(linux.NL80211_ATTR_MAC), Reason: dot11.Reason(r.U16(linux.NL80211_ATTR_REASON_CODE)),
		IEs: r.Bytes(linux.NL80211_ATTR_IE), LocalOnly: r.Has(linux.NL80211_ATTR_LOCAL_STATE_CHANGE),
	}, r.caller())
}

func deauthenticate(r *request) error { return r.leave(r.control.Deauthenticate) }

func disassociate(r *request) error { return r.leave(r.control.Disassociate) }

func disconnect(r *request) error {
	reason := dot11.ReasonDeauthLeaving
	if r.Has(linux.NL80211_ATTR_REASON_CODE) {
		reason = dot11.Reason(r.U16(linux.NL80211_ATTR_REASON_CODE))
	}
	return r.control.Disconnect(reason, r.caller())
}
