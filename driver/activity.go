package driver

import "time"

// Activity is where a radio's time has gone. Scanning can overlap Listening or
// Dozing, and Transmitting and Receiving overlap all three.
type Activity struct {
	Scanning     time.Duration
	Listening    time.Duration // on a channel and awake
	Dozing       time.Duration // associated, in power save
	Transmitting time.Duration
	Receiving    time.Duration
}

// Activity returns the totals, which only grow, whether or not the module is loaded.
func (m *Module) Activity() Activity {
	m.meter.set(m.proc.Now(), m.meter.state)
	total, usage := m.meter.total, m.config.Radio.Usage()
	total.Transmitting, total.Receiving = usage.Transmitting, usage.Receiving
	return total
}

// receivers is what a radio's two receivers are doing.
type receivers struct{ scanning, listening, dozing bool }

type meter struct {
	total Activity
	state receivers
	since time.Duration
}

func (m *meter) set(now time.Duration, state receivers) {
	elapsed := now - m.since
	if m.state.scanning {
		m.total.Scanning += elapsed
	}
	if m.state.listening {
		m.total.Listening += elapsed
	}
	if m.state.dozing {
		m.total.Dozing += elapsed
	}
	m.state, m.since = state, now
}

// account notes a change in what the receivers do.
func (d *device) account() {
	state := receivers{scanning: d.scanner.round != nil, dozing: d.dozing}
	state.listening = d.config.Channel.Freq != 0 && !d.dozing
	d.module.meter.set(d.proc.Now(), state)
}
