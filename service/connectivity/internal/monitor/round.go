package monitor

import (
	"time"

	aidl "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/sim"
)

const (
	httpURL  = "http://connectivitycheck.gstatic.com/generate_204"
	httpsURL = "https://www.google.com/generate_204"
	// probeWait is how long the two probes have, before the fallback is sent beside them.
	probeWait = 3 * time.Second
)

var fallbackURLs = [...]string{"http://www.google.com/gen_204", "http://play.googleapis.com/generate_204"}

type verdict int

const (
	failed verdict = iota // also that of a probe that is still out
	success
	portal
	partial
)

// outcome is CaptivePortalProbeResult.
type outcome struct {
	verdict  verdict
	redirect string
	// data is what the portal's API said, if it was asked and answered.
	data *aidl.CaptivePortalData
}

// round is one attempt at validation. It has tasks of its own, as probes wait.
type round struct {
	m         *Monitor
	link      aidl.LinkProperties
	abandoned bool
	changed   sim.Cond
}

// thread is a probe that runs beside the others: ProbeThread.
type thread struct {
	outcome
	done bool
}

func (m *Monitor) startRound() {
	if m.disconnected {
		return
	}
	r := &round{m: m, link: m.link}
	m.round = r
	m.proc.Trace(traceRound, "network %s, attempt %d", m.Network, m.attempts)
	run := r.inParallel
	if m.httpOnly {
		run = func() outcome { return r.probe(probeHTTP, httpURL) }
	}
	m.proc.Go("NetworkMonitor", func() {
		o := run()
		if !r.abandoned {
			m.sm.Send(probeComplete{r, o})
		}
	})
}

// abandonRound stands for interrupting its threads. A probe that is out runs its course, and nobody hears of it.
func (m *Monitor) abandonRound() {
	if m.round != nil {
		m.round.abandoned = true
		m.round.changed.Broadcast()
		m.round = nil
	}
}

func (r *round) start(name string, send func() outcome) *thread {
	t := new(thread)
	causal.Aside(r.m.proc, func() {
		r.m.proc.Go(name, func() {
			t.outcome = send()
			t.done = true
			r.changed.Broadcast()
		})
	})
	return t
}

func (r *round) await(timeout time.Duration, done func() bool) {
	r.m.proc.Scheduler().WaitUntil(&r.changed, "a probe", timeout, func() bool { return r.abandoned || done() })
}

// inParallel is sendHttpAndHttpsParallelWithFallbackProbes. Only HTTPS can prove the internet, as anybody on the way
// can forge an answer to HTTP; and only HTTP can show a portal, as that cannot forge one to HTTPS.
func (r *round) inParallel() outcome {
	secure := r.start("HttpsProbe", func() outcome { return r.probe(probeHTTPS, httpsURL) })
	plain := r.start("HttpProbe", r.askAPIThenProbe)
	// A portal's API has the last word, so HTTPS alone settles nothing where there is one.
	settled := func() bool {
		return secure.verdict == portal || secure.verdict == success && r.link.CaptivePortalAPI == ""
	}

	r.await(probeWait, func() bool { return plain.verdict == portal || settled() || plain.done && secure.done })
	switch {
	case plain.verdict == portal:
		return plain.outcome
	case settled():
		return secure.outcome
	}
	fallback := r.probe(probeFallback, fallbackURLs[r.m.proc.Rand().IntN(len(fallbackURLs))])
	if fallback.verdict == portal {
		return fallback
	}
	r.await(sim.Forever, func() bool { return plain.done })
	if plain.verdict == portal {
		return plain.outcome
	}
	r.await(sim.Forever, func() bool { return secure.done })
	if secure.verdict == failed && plain.verdict == success {
		return outcome{verdict: partial, data: plain.data}
	}
	return outcome{secure.verdict, secure.redirect, plain.data}
}

func (r *round) askAPIThenProbe() outcome {
	data := r.askAPI()
	if data != nil && data.Captive {
		return outcome{portal, data.UserPortalURL, data}
	}
	o := r.probe(probeHTTP, httpURL)
	o.data = data
	return o
}
