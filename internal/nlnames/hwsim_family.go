package nlnames

// The commands of the MAC80211_HWSIM family. x/sys lacks them, since their header is not among Linux's public ones.
const (
	HwsimRegister = iota + 1
	HwsimFrame
	HwsimTxInfoFrame
	HwsimNewRadio
	HwsimDelRadio
	HwsimGetRadio
)

// Its attributes, but for those that only carry wmediumd's frames.
const (
	HwsimChannels = iota + 9
	HwsimRadioID
	HwsimRegHintAlpha2
	HwsimRegCustomReg
	HwsimRegStrictReg
	HwsimSupportP2PDevice
	HwsimUseChanctx
	HwsimDestroyRadioOnClose
	HwsimRadioName
	HwsimNoVif
	HwsimPermAddr = iota + 12
	HwsimIfTypeSupport
	HwsimCipherSupport
	HwsimMLOSupport
)

// The names of mac80211_hwsim.h, without their common prefix.
var (
	HwsimCommands = Enum{1: "REGISTER", "FRAME", "TX_INFO_FRAME", "NEW_RADIO", "DEL_RADIO", "GET_RADIO"}
	HwsimAttrs    = Enum{
		1: "ADDR_RECEIVER", "ADDR_TRANSMITTER", "FRAME", "FLAGS", "RX_RATE", "SIGNAL", "TX_INFO", "COOKIE", "CHANNELS",
		"RADIO_ID", "REG_HINT_ALPHA2", "REG_CUSTOM_REG", "REG_STRICT_REG", "SUPPORT_P2P_DEVICE", "USE_CHANCTX",
		"DESTROY_RADIO_ON_CLOSE", "RADIO_NAME", "NO_VIF", "FREQ", "PAD", "TX_INFO_FLAGS", "PERM_ADDR",
		"IFTYPE_SUPPORT", "CIPHER_SUPPORT", "MLO_SUPPORT",
	}
)
