// Package trace records what happened in a world as trees of causes and effects.
//
// A layer declares its [Point] values, as a Linux subsystem declares its
// tracepoints, and reports passing one through its sim.Process. The scheduler
// carries the current cause across queues, sockets, timers and the air, beside
// the data and never inside it, so each [Event] knows its parent.
package trace

import (
	"runtime"
	"time"
)

// Layer is one of the stack's layers.
type Layer string

// The layers, from the app down.
const (
	Manager      Layer = "manager"
	Binder       Layer = "binder"
	Service      Layer = "service"
	StateMachine Layer = "statemachine"
	Native       Layer = "native"
	HAL          Layer = "hal"
	Supplicant   Layer = "supplicant"
	Wificond     Layer = "wificond"
	Netd         Layer = "netd"
	Hostapd      Layer = "hostapd"
	Healthd      Layer = "healthd"
	Server       Layer = "server" // beyond a router: DNS, the web, a portal, RADIUS
	Inet         Layer = "inet"   // a kernel's TCP/IP
	NL80211      Layer = "nl80211"
	Cfg80211     Layer = "cfg80211"
	Driver       Layer = "driver"
	Air          Layer = "air"
)

// Layers returns every layer, from the app down.
func Layers() []Layer {
	return []Layer{
		Manager, Binder, Service, StateMachine, Native, HAL, Supplicant, Wificond,
		Netd, Hostapd, Healthd, Server, Inet, NL80211, Cfg80211, Driver, Air,
	}
}

// Direction is the way that a step travels through its device.
type Direction string

// The directions.
const (
	Down   Direction = "down"   // towards the air
	Up     Direction = "up"     // towards the app
	Within Direction = "within" // inside one layer, such as a change of state
)

// Point is a place in the stack that a request can pass.
type Point struct {
	Layer Layer
	Dir   Direction
	// Name is the function in the real source, such as "wpas_ctrl_scan".
	Name string
	// Source is the real project and file, such as "hostap: wpa_supplicant/ctrl_iface.c".
	Source string
	// Doc tells a newcomer, in a sentence or two, what happens here and why.
	Doc string
	// Minor marks housekeeping, which a summary of the trace leaves out.
	Minor bool
	// Handler, if set, is the entry of the function that does the work. It is
	// for a point that a dispatcher reports on that function's behalf.
	Handler uintptr
}

// ID numbers the events of one [Recorder] from 1. Zero means no event.
type ID uint64

// Event is one passing of a [Point].
type Event struct {
	*Point
	ID      ID
	Parent  ID            // the event that caused this one; zero on a root
	Time    time.Duration // since the world began
	Device  string
	Process string
	PID     int
	Task    string
	// Detail says what was passed, on one line that is safe for a terminal.
	Detail string
	// Wire holds the bytes, if the step crossed a boundary.
	Wire *Wire
	// State is set when a state machine moved.
	State *StateChange

	pc uintptr
}

// StateChange is a state machine's transition.
type StateChange struct {
	Machine string `json:"machine"`
	From    string `json:"from"`
	To      string `json:"to"`
}

// Location returns the line of Go source that reported the event, or that of its point's handler.
func (e *Event) Location() runtime.Frame {
	if e.Point != nil && e.Handler != 0 {
		function := runtime.FuncForPC(e.Handler)
		file, line := function.FileLine(e.Handler)
		return runtime.Frame{Function: function.Name(), File: file, Line: line}
	}
	frame, _ := runtime.CallersFrames([]uintptr{e.pc}).Next()
	return frame
}
