package wifi

import "fmt"

// Reason is the kind of a refusal. It is an error itself, for use with errors.Is.
type Reason int32

// The reasons. Those below 100 are WifiManager's own.
const (
	InternalError    Reason = 0
	Busy             Reason = 2 // not possible in this state, such as with Wi-Fi off
	InvalidArguments Reason = 8
	NotAuthorized    Reason = 9   // Android 15 keeps the call for Settings and old apps
	Unsupported      Reason = 100 // the network's security, or the call, is not implemented
	NoSuchNetwork    Reason = 101
	Throttled        Reason = 102 // the app has scanned too often
	ReadOnly         Reason = 103 // wpa_supplicant.conf says update_config=0
)

func (r Reason) Error() string {
	switch r {
	case Busy:
		return "not possible now"
	case InvalidArguments:
		return "invalid arguments"
	case NotAuthorized:
		return "not allowed for this app"
	case Unsupported:
		return "not supported"
	case NoSuchNetwork:
		return "no such network"
	case Throttled:
		return "scan throttled"
	case ReadOnly:
		return "the saved networks are read-only"
	default:
		return "internal error"
	}
}

// Error is a request that the service refused or could not carry out.
type Error struct {
	Reason  Reason
	Message string
}

// Errorf returns an [*Error] with a formatted message.
func Errorf(reason Reason, format string, args ...any) error {
	return &Error{reason, fmt.Sprintf(format, args...)}
}

func (e *Error) Error() string { return e.Message }

// Unwrap returns the reason.
func (e *Error) Unwrap() error { return e.Reason }
