package sim

// A transport moves the bytes of a world's sockets. On Linux it is the host's AF_UNIX, which outside programs can
// reach too. Elsewhere, and with the build tag "portable", it is memory.
//
// All that a task can observe is decided above it, by [Socket]: who is woken, what caused a message, and when a
// socket is full. So a world does the same on either.
type transport interface {
	// pair returns the two ends of a connection that keeps messages apart.
	pair() (a, b endpoint, err error)
	// open returns a socket that is neither bound nor connected.
	open(kind socketKind) (endpoint, error)
	// adopt takes over a descriptor, and closes it on error.
	adopt(fd int) (endpoint, socketKind, error)
}

// endpoint is one socket of a transport. No method waits: each fails with EAGAIN instead.
type endpoint interface {
	// bind gives the socket a path. Its folder must exist.
	bind(host *Host, devicePath string) error
	// autobind gives the socket an address that has no file.
	autobind() (Addr, error)
	connect(host *Host, devicePath string) error
	listen() error
	accept() (conn endpoint, from Addr, err error)

	// write sends to the connected peer if to is empty.
	write(message []byte, to Addr) (int, error)
	read(into []byte) (int, error)
	readFrom(into []byte) (int, Addr, error)
	// hungUp tells the end of a connection from an empty message: both read as 0 bytes.
	hungUp() bool

	// setSendBuffer is SO_SNDBUF.
	setSendBuffer(size int) error
	// hostBacklog is the host's account, which includes outside programs. It is false where there can be none.
	hostBacklog() (Backlog, bool)
	// fd is -1 if there is no descriptor.
	fd() int
	close()
}

// socketKind is the second argument of socket(2).
type socketKind uint8

const (
	device socketKind = iota // an adopted descriptor that is no socket
	datagram
	seqpacket
	stream
)
