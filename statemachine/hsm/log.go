package hsm

import (
	"fmt"
	"io"
	"time"
)

const defaultLogSize = 20

// record is one handled message, after StateMachine.LogRec.
type record[O any] struct {
	time                  time.Duration
	what                  string
	handler, origin, dest *node[O]
}

// SetLogSize sets how many of the latest messages [Machine.Dump] shows. Call it
// before the machine runs.
func (m *Machine[O]) SetLogSize(size int) { m.logSize = size }

func (m *Machine[O]) record(r record[O]) {
	m.log.PushLimit(r, m.logSize)
	m.logged++
}

// Dump writes the log and the current state in the form of dumpsys.
func (m *Machine[O]) Dump(w io.Writer) {
	epoch := m.proc.Scheduler().Wall().Add(-m.proc.Now())
	fmt.Fprintf(w, "%s:\n total records=%d\n", m.tree.name, m.logged)
	for i := range m.log.Len() {
		r := m.log.At(i)
		when := epoch.Add(r.time).Format("01-02 15:04:05.000")
		fmt.Fprintf(w, " rec[%d]: time=%s processed=%s org=%s dest=%s what=%s\n",
			i, when, r.handler.label(), r.origin.label(), r.dest.label(), r.what)
	}
	fmt.Fprintf(w, "curState=%s\n", m.Current())
}

func (n *node[O]) label() Name {
	if n == nil {
		return "<null>"
	}
	return n.Name
}
