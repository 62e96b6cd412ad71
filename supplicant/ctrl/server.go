package ctrl

import (
	"errors"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
)

// ServerConfig describes a control socket.
type ServerConfig struct {
	// Path is the socket's place on the device. Its folder is made if need be.
	Path string
	// Global marks a socket that serves every interface of a daemon. Its events
	// start with "IFNAME=" and the interface's name.
	Global bool
	// Handle answers every command but ATTACH, DETACH and LEVEL. It runs in the
	// loop, and may wait. A reply that does not fit [MaxReply] is cut.
	Handle func(command string) (reply string)
	// ReplyPoint gives the trace point at which each reply is recorded.
	ReplyPoint PointFunc
	// ReceivePoint, AttachPoint and DetachPoint, where set, record the reading
	// of a datagram, and the coming and going of a monitor.
	ReceivePoint, AttachPoint, DetachPoint *trace.Point
}

// Server is the daemon's end of a control socket. It never waits for a client.
type Server struct {
	proc     *sim.Process
	config   ServerConfig
	socket   *sim.Socket
	out      *outbox
	monitors []monitor
}

type monitor struct {
	addr  sim.Addr
	level Level
}

// Listen opens a control socket and serves it from loop.
func Listen(p *sim.Process, loop *sim.Loop, config ServerConfig) (*Server, error) {
	socket, err := bind(p, config.Path)
	if err != nil {
		return nil, err
	}
	s := &Server{proc: p, config: config, socket: socket}
	s.out = newOutbox(p, loop, socket, func(addr sim.Addr) { s.detach(addr) })
	loop.Watch(socket, s.receive)
	return s, nil
}

// bind makes the socket, and its folder if that is missing.
func bind(p *sim.Process, devicePath string) (*sim.Socket, error) {
	socket, err := p.ListenDatagram(devicePath)
	if !errors.Is(err, fs.ErrNotExist) {
		return socket, err
	}
	mkdirErr := p.Host().Files().MkdirAll(path.Dir(devicePath))
	if mkdirErr != nil {
		return nil, err // this one names the socket
	}
	return p.ListenDatagram(devicePath)
}

// receive follows wpa_supplicant_ctrl_iface_receive and its global twin: one datagram in, one reply out.
func (s *Server) receive() {
	data, from, err := s.socket.RecvFrom(sim.NoWait)
	if err != nil {
		if !errors.Is(err, sim.ErrTimeout) {
			s.Close()
		}
		return
	}
	if s.traces(s.config.ReceivePoint) {
		s.proc.Trace(s.config.ReceivePoint, "%d bytes on %s", len(data), path.Base(s.config.Path))
	}
	// The real daemon reads a C string.
	command, _, _ := strings.Cut(string(data), "\x00")
	reply := Fail
	if len(data) <= MaxCommand {
		reply = s.answer(command, from)
	}
	if from == "" {
		return
	}
	reply = reply[:min(len(reply), MaxReply-1)]
	if s.config.ReplyPoint != nil && s.proc.Tracing() {
		traceMessage(s.proc, s.config.ReplyPoint(command), reply)
	}
	s.out.send(from, reply)
}

func (s *Server) traces(point *trace.Point) bool { return point != nil && s.proc.Tracing() }

// answer keeps the commands that concern the sender itself, and hands on the rest.
func (s *Server) answer(command string, from sim.Addr) string {
	verb, arg, hasArg := strings.Cut(command, " ")
	switch {
	case verb == "ATTACH" && from != "":
		return s.attach(from)
	case command == "DETACH":
		return s.detach(from)
	case verb == "LEVEL" && hasArg:
		return s.setLevel(from, arg)
	}
	return s.config.Handle(command)
}

func (s *Server) find(addr sim.Addr) int {
	return slices.IndexFunc(s.monitors, func(m monitor) bool { return m.addr == addr })
}

// attach follows wpa_supplicant_ctrl_iface_attach.
func (s *Server) attach(addr sim.Addr) (reply string) {
	if s.find(addr) < 0 {
		s.monitors = append(s.monitors, monitor{addr, Info})
	}
	if s.traces(s.config.AttachPoint) {
		s.proc.Trace(s.config.AttachPoint, "monitors: %d", len(s.monitors))
	}
	return OK
}

// detach follows wpa_supplicant_ctrl_iface_detach.
func (s *Server) detach(addr sim.Addr) (reply string) {
	i := s.find(addr)
	if i < 0 {
		return Fail
	}
	// A new slice, because Event may be part way through the old one.
	s.monitors = slices.Concat(s.monitors[:i], s.monitors[i+1:])
	if s.traces(s.config.DetachPoint) {
		s.proc.Trace(s.config.DetachPoint, "monitors: %d", len(s.monitors))
	}
	return OK
}

// setLevel follows wpa_supplicant_ctrl_iface_level.
func (s *Server) setLevel(addr sim.Addr, text string) (reply string) {
	i := s.find(addr)
	level, err := strconv.Atoi(text)
	if i < 0 || err != nil {
		return Fail
	}
	s.monitors[i].level = Level(level)
	return OK
}

// Monitored reports whether any monitor wants events of that level. A nil
// Server has none.
func (s *Server) Monitored(level Level) bool {
	return s != nil && slices.ContainsFunc(s.monitors, func(m monitor) bool { return level >= m.level })
}

// Event sends text to the monitors that want its level, and records it once at
// point, which may be nil. ifname is the interface that it concerns, or "". The
// caller keeps its own place in the trace.
func (s *Server) Event(point *trace.Point, level Level, ifname, text string) {
	if !s.Monitored(level) {
		return
	}
	text = "<" + strconv.Itoa(int(level)) + ">" + text
	if s.config.Global && ifname != "" {
		text = "IFNAME=" + ifname + " " + text
	}
	causal.Aside(s.proc, func() {
		traceMessage(s.proc, point, text)
		for _, m := range s.monitors {
			if level >= m.level {
				s.out.send(m.addr, text)
			}
		}
	})
}

// Close sends what it still can, then closes the socket and removes its file.
// It does nothing to a nil Server.
func (s *Server) Close() {
	if s != nil {
		s.out.close()
		s.monitors = nil
		s.socket.Close()
	}
}

// Version is that of the hostap release whose control interface this is.
const Version = "2.10"
