package sim

// Holdings is what a process has open, as /proc/PID shows it. Comparing two finds a leak.
type Holdings struct {
	// Tasks are the names of its tasks, oldest first.
	Tasks []string
	// Timers counts those that are set, apart from the timeouts of waiting tasks.
	Timers  int
	Sockets int
}

// Holdings returns what the process holds now.
func (p *Process) Holdings() Holdings {
	h := Holdings{Sockets: len(p.sockets)}
	for _, t := range p.tasks {
		h.Tasks = append(h.Tasks, t.name)
	}
	if !p.sched.closed {
		h.Timers = len(p.timers)
	}
	return h
}
