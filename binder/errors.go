package binder

import (
	"errors"
	"fmt"
	"math"

	kernel "github.com/wifistack/wifistack/kernel/binder"
	"github.com/wifistack/wifistack/sim"
)

// Status is a status_t: a call failed as a whole. Test for one with errors.Is.
type Status int32

// The statuses, with libutils' numbers.
const (
	ErrPermissionDenied   Status = -1
	ErrNameNotFound       Status = -2
	ErrBadValue           Status = -22
	ErrDeadObject         Status = -32
	ErrNotEnoughData      Status = -61
	ErrUnknownTransaction Status = -74
	ErrTimedOut           Status = -110
	ErrUnknown            Status = math.MinInt32
	ErrBadType            Status = math.MinInt32 + 1
	ErrFailedTransaction  Status = math.MinInt32 + 2
)

var statusNames = map[Status]string{
	ErrPermissionDenied: "PERMISSION_DENIED", ErrNameNotFound: "NAME_NOT_FOUND", ErrBadValue: "BAD_VALUE",
	ErrDeadObject: "DEAD_OBJECT", ErrNotEnoughData: "NOT_ENOUGH_DATA", ErrUnknownTransaction: "UNKNOWN_TRANSACTION",
	ErrTimedOut: "TIMED_OUT", ErrUnknown: "UNKNOWN_ERROR", ErrBadType: "BAD_TYPE",
	ErrFailedTransaction: "FAILED_TRANSACTION",
}

func (s Status) Error() string {
	if name, ok := statusNames[s]; ok {
		return name
	}
	return fmt.Sprintf("status %d", int32(s))
}

// statusOf gives a driver's refusal its status.
func statusOf(err error) error {
	switch {
	case errors.Is(err, kernel.ErrDead):
		return fmt.Errorf("%w: %w", ErrDeadObject, err)
	case errors.Is(err, sim.ErrTimeout):
		return fmt.Errorf("%w: the other process did not reply and may be hung", ErrTimedOut)
	default:
		return fmt.Errorf("%w: %w", ErrFailedTransaction, err)
	}
}

// ExceptionCode is a kind of [Exception]. Test for one with errors.Is.
type ExceptionCode int32

// The exceptions that a Parcel can carry.
const (
	SecurityException             ExceptionCode = -1
	BadParcelableException        ExceptionCode = -2
	IllegalArgumentException      ExceptionCode = -3
	NullPointerException          ExceptionCode = -4
	IllegalStateException         ExceptionCode = -5
	NetworkOnMainThreadException  ExceptionCode = -6
	UnsupportedOperationException ExceptionCode = -7
	ServiceSpecificException      ExceptionCode = -8 // see [ServiceSpecificError]

	hasReplyHeader ExceptionCode = -128
)

var exceptionNames = [...]string{
	"Security", "BadParcelable", "IllegalArgument", "NullPointer", "IllegalState", "NetworkOnMainThread",
	"UnsupportedOperation", "ServiceSpecific",
}

func (c ExceptionCode) Error() string {
	if c > SecurityException || c < ServiceSpecificException {
		return fmt.Sprintf("exception %d", int32(c))
	}
	return exceptionNames[-c-1] + "Exception"
}

// Errorf returns an exception of this kind.
func (c ExceptionCode) Errorf(format string, args ...any) error {
	return &Exception{Code: c, Message: fmt.Sprintf(format, args...)}
}

// Exception is an error that a method returned in the other process. Any other
// error from a method arrives as an IllegalStateException with its text.
type Exception struct {
	Code    ExceptionCode
	Message string
}

func (e *Exception) Error() string { return e.Code.Error() + ": " + e.Message }

// Unwrap returns the code.
func (e *Exception) Unwrap() error { return e.Code }

// ServiceSpecificError is a [ServiceSpecificException]: a failure with a code that the interface itself
// defines. AIDL HALs fail this way. Get at the code with errors.As.
type ServiceSpecificError struct {
	Code    int32
	Message string
}

func (e *ServiceSpecificError) Error() string {
	return fmt.Sprintf("%v: %s (code %d)", ServiceSpecificException, e.Message, e.Code)
}

// Unwrap returns ServiceSpecificException.
func (e *ServiceSpecificError) Unwrap() error { return ServiceSpecificException }

// WriteException writes the start of a reply: err, or that there was none.
func (p *Parcel) WriteException(err error) {
	if err == nil {
		p.WriteInt32(fieldException, 0)
		return
	}
	exception, ok := errors.AsType[*Exception](err)
	if !ok {
		exception = &Exception{Code: IllegalStateException, Message: err.Error()}
		errors.As(err, &exception.Code)
	}
	specific, ok := errors.AsType[*ServiceSpecificError](err)
	if !ok {
		specific = &ServiceSpecificError{Message: exception.Message}
	}
	p.WriteInt32(fieldException, int32(exception.Code))
	if exception.Code != ServiceSpecificException {
		p.WriteString("message", exception.Message)
		return
	}
	p.WriteString("message", specific.Message)
	p.WriteInt32("stack trace size", 0) // Android 15's layout
	p.WriteInt32("error code", specific.Code)
}

// ReadException reads the start of a reply.
func (p *Parcel) ReadException() error {
	switch code := ExceptionCode(p.ReadInt32()); code {
	case 0:
	case hasReplyHeader:
		if size := int(p.ReadInt32()); size > wordSize { // the size counts itself
			p.take(size - wordSize)
		}
	case ServiceSpecificException:
		specific := &ServiceSpecificError{Message: p.ReadString()}
		if size := int(p.ReadInt32()); size > wordSize { // a remote stack trace
			p.take(size - wordSize)
		}
		specific.Code = p.ReadInt32()
		if p.err == nil {
			return specific
		}
	default:
		if message := p.ReadString(); p.err == nil {
			return &Exception{Code: code, Message: message}
		}
	}
	return p.err
}
