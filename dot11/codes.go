package dot11

// Reason says why a station was deauthenticated or disassociated.
type Reason uint16

// Reason codes (IEEE 802.11-2020 table 9-49).
const (
	ReasonUnspecified         Reason = 1
	ReasonPrevAuthNotValid    Reason = 2
	ReasonDeauthLeaving       Reason = 3
	ReasonInactivity          Reason = 4
	ReasonAPBusy              Reason = 5
	ReasonClass2FromNonAuth   Reason = 6
	ReasonClass3FromNonAssoc  Reason = 7
	ReasonDisassocLeaving     Reason = 8
	ReasonAssocWithoutAuth    Reason = 9
	ReasonBSSTransition       Reason = 12
	ReasonInvalidElement      Reason = 13
	ReasonMichaelFailure      Reason = 14
	Reason4WayTimeout         Reason = 15
	ReasonGroupKeyTimeout     Reason = 16
	ReasonElementIn4WayDiffer Reason = 17
	Reason8021XFailed         Reason = 23
)

// Status is the outcome of an authentication or association.
type Status uint16

// Status codes (IEEE 802.11-2020 table 9-50).
const (
	StatusSuccess                Status = 0
	StatusUnspecified            Status = 1
	StatusUnsupportedAuthAlg     Status = 13
	StatusUnknownAuthTransaction Status = 14
	StatusChallengeFail          Status = 15
	StatusAuthTimeout            Status = 16
	StatusTooManyStations        Status = 17
	StatusRejectedTemporarily    Status = 30
	StatusMgmtFramePolicy        Status = 31
	StatusInvalidElement         Status = 40
	StatusInvalidGroupCipher     Status = 41
	StatusInvalidPairwiseCipher  Status = 42
	StatusInvalidAKM             Status = 43
	StatusCipherRejected         Status = 46
	StatusInvalidPMKID           Status = 53
	StatusInvalidMDE             Status = 54
	StatusInvalidFTE             Status = 55
	StatusAntiCloggingToken      Status = 76
	StatusUnsupportedGroup       Status = 77
	StatusTryAnotherBSS          Status = 82
	StatusUnknownPasswordID      Status = 123
	StatusSAEHashToElement       Status = 126
)
