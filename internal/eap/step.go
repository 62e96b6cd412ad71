package eap

import (
	"errors"
	"fmt"

	"github.com/wifistack/wifistack/internal/printable"
)

// Outcome is how a conversation stands after a step.
type Outcome uint8

// The outcomes. Each conversation has one step that is not Continuing.
const (
	Continuing Outcome = iota
	Succeeded
	Failed
)

// Step is what follows from one packet.
type Step struct {
	// Send is the packet to answer with, if any.
	Send []byte
	// Events are what happened, in order.
	Events  []Event
	Outcome Outcome
	// MSK is the 64-byte master session key, if it has Succeeded.
	MSK []byte
	// Failure is why it has Failed.
	Failure *Failure
}

// Cause sorts failures by what would mend them.
type Cause uint8

// The causes.
const (
	// Rejected is a refusal for which the server gave no reason.
	Rejected Cause = iota
	// BadCredentials is a wrong password or an unknown user. Only the server knows which.
	BadCredentials
	// BadCertificate means that this end does not accept the other's certificate.
	BadCertificate
	// Alerted means that the other end broke off TLS, mostly because it does not accept this end's certificate.
	Alerted
	// NoMethod means that the two ends have no method, or no inner method, in common.
	NoMethod
	// Unproven means that the server claimed a success that it had not earned.
	Unproven
	// Malformed means that the other end broke the protocol.
	Malformed
)

// Failure is why a conversation fails. It is also an [Event], at the moment when
// that becomes certain, which may be a few packets before the end.
type Failure struct {
	Cause Cause
	// Detail is a phrase for people, safe for a terminal.
	Detail string
}

func (f *Failure) Error() string  { return f.Detail }
func (f *Failure) String() string { return "EAP: Authentication fails: " + f.Detail }

func failure(cause Cause, format string, args ...any) *Failure {
	return &Failure{Cause: cause, Detail: fmt.Sprintf(format, args...)}
}

func malformed(format string, args ...any) error { return failure(Malformed, format, args...) }

// journal collects the events of the present step, and the first reason to fail of the whole conversation.
type journal struct {
	events  []Event
	failure *Failure
}

func (j *journal) add(event Event) { j.events = append(j.events, event) }

func (j *journal) note(format string, args ...any) { j.add(Note(fmt.Sprintf(format, args...))) }

// doom records that the conversation cannot succeed any more. The protocol may still have to wind down.
func (j *journal) doom(err error) {
	if j.failure != nil {
		return
	}
	if !errors.As(err, &j.failure) {
		j.failure = failure(Malformed, "%s", printable.String(err.Error()))
	}
	j.add(j.failure)
}

// step hands over the events so far.
func (j *journal) step(step Step) Step {
	step.Events, j.events = j.events, nil
	return step
}

func (j *journal) discard(format string, args ...any) Step {
	j.add(Discarded(fmt.Sprintf(format, args...)))
	return j.step(Step{})
}
