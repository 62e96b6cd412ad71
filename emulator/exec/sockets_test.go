//go:build linux && !portable

package exec_test

import (
	"fmt"
	"os"
	osexec "os/exec"
	"syscall"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/internal/testenv"
)

func runInside(script string) error {
	out, err := osexec.Command("sh", "-ec", script).CombinedOutput() //nolint:noctx // exec's own limit ends it
	if err != nil {
		return fmt.Errorf("%w: %s", err, out)
	}
	return nil
}

// python runs a script under exec. Unlike Go, Python lets a signal interrupt a system call.
func python(t *testing.T, prelude, script string) {
	t.Helper()
	interpreter := testenv.Program(t, "python3", "python3")
	if _, err := os.Stat("/usr/bin/python3"); err == nil { // another may be in a folder that only its owner can enter
		interpreter = "/usr/bin/python3"
	}
	forEachUser(t, func(u user) {
		u.write("test.py", "import ctypes, errno, os, select, signal, socket, struct, threading\n"+script)
		assert.Empty(u, u.succeed(u.exec("sh", "-ec", prelude+"\nexec "+interpreter+" test.py")))
	})
}

// received is all that recvmsg says.
type received struct {
	message     syscall.NetlinkMessage
	from        *unix.SockaddrNetlink
	group       uint32
	credentials *unix.Ucred
}

func (s *rawSocket) receiveWhole(flags int) (r received) {
	s.Helper()
	data, control := make([]byte, 32<<10), make([]byte, 128)
	size, controlSize, _, from, err := unix.Recvmsg(s.fd, data, control, flags)
	require.NoError(s, err)
	messages, err := syscall.ParseNetlinkMessage(data[:size])
	require.NoError(s, err)
	r.message, r.from = messages[0], from.(*unix.SockaddrNetlink)
	controls, err := unix.ParseSocketControlMessage(control[:controlSize])
	require.NoError(s, err)
	for _, c := range controls {
		if c.Header.Level == unix.SOL_NETLINK && c.Header.Type == unix.NETLINK_PKTINFO {
			r.group = order.Uint32(c.Data)
			continue
		}
		r.credentials, err = unix.ParseUnixCredentials(&c)
		require.NoError(s, err)
	}
	return r
}

func TestMessagesComeFromTheKernelAndNameTheirGroup(t *testing.T) {
	inside(t, func() {
		s := dial(t).join("regulatory").join("config")
		s.set(unix.SOL_NETLINK, unix.NETLINK_PKTINFO, 1).set(unix.SOL_SOCKET, unix.SO_PASSCRED, 1)
		require.NoError(t, runInside("iw reg set DE; iw phy phy1 set name other"))
		s.send(s.familyRequest("nl80211"))
		for _, group := range []int{s.groups["regulatory"], s.groups["config"], 0} {
			for _, flags := range []int{unix.MSG_PEEK, 0} {
				r := s.receiveWhole(flags)
				assert.EqualValues(t, group, r.group)
				assert.Equal(t, &unix.SockaddrNetlink{Family: unix.AF_NETLINK, Groups: 1 << group >> 1}, r.from)
				assert.Equal(t, &unix.Ucred{}, r.credentials)
			}
		}
		on, err := unix.GetsockoptInt(s.fd, unix.SOL_NETLINK, unix.NETLINK_PKTINFO)
		require.NoError(t, err)
		assert.Equal(t, 1, on)

		s.send(s.familyRequest("nl80211"))
		_, controlSize, flags, _, err := unix.Recvmsg(s.fd, make([]byte, 32<<10), make([]byte, unix.CmsgSpace(4)), 0)
		require.NoError(t, err)
		assert.Equal(t, []int{unix.CmsgSpace(4), unix.MSG_CTRUNC}, []int{controlSize, flags})
	})
}

func TestBatchesOfMessages(t *testing.T) {
	inside(t, func() {
		type mmsghdr struct {
			unix.Msghdr
			size uint32
		}
		s := dial(t)
		batch := func(call, flags uintptr, buffers ...[]byte) (sizes []int) {
			headers := make([]mmsghdr, len(buffers))
			for n, buffer := range buffers {
				headers[n].Iov, headers[n].Iovlen = &unix.Iovec{Base: &buffer[0], Len: uint64(len(buffer))}, 1
			}
			count, _, errno := unix.Syscall6(call, uintptr(s.fd), uintptr(unsafe.Pointer(&headers[0])),
				uintptr(len(headers)), flags, 0, 0)
			require.Zero(t, errno)
			for _, header := range headers[:count] {
				sizes = append(sizes, int(header.size))
			}
			return sizes
		}
		first, second := s.familyRequest("nl80211"), s.message(s.nl80211, 0, unix.NL80211_CMD_GET_REG, nlattr.New())
		assert.Equal(t, []int{len(first), len(second)}, batch(unix.SYS_SENDMMSG, 0, first, second))
		a, b := make([]byte, 8192), make([]byte, 8192)
		sizes := batch(unix.SYS_RECVMMSG, unix.MSG_WAITFORONE, a, b, make([]byte, 8192))
		assert.Equal(t, []int{int(order.Uint32(a)), int(order.Uint32(b))}, sizes)
		assert.Equal(t, s.nl80211, order.Uint16(b[4:]))
		assert.Equal(t, unix.ENODATA, unix.Send(s.fd, nil, 0))
	})
}

const pythonNetlink = `
def dial():
    s = socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, 16)
    s.bind((0, 0))
    return s
request = struct.pack("IHHIIBBHHH8s", 32, 0x10, 1, 1, 0, 3, 1, 0, 12, 2, b"nl80211")
`

func TestReplyIsReadyWhenSendReturns(t *testing.T) {
	const script = pythonNetlink + `
s = dial()
copies = [s, s.dup(), socket.socket(fileno=os.dup(s.fileno()))]
sends = [lambda c: c.send(request), lambda c: c.sendto(request, (0, 0)),
         lambda c: c.sendmsg([request[:9], request[9:]])]
if os.sysconf("SC_OPEN_MAX") >= 128:
    sends += [lambda c: os.write(c.fileno(), request), lambda c: os.writev(c.fileno(), [request])]
for c in copies:
    assert c.getsockname() == (os.getpid(), 0)
    for send in sends * 100:
        assert send(c) == len(request)
        assert select.select([c], [], [], 0)[0], "no reply yet"
        assert c.recvfrom(65536, socket.MSG_DONTWAIT)[1] == (0, 0)
`
	for _, limit := range []string{"$(ulimit -n)", "256", "64"} {
		t.Run(limit, func(t *testing.T) { python(t, "ulimit -n "+limit, script) })
	}
}

func TestSocketsGetNumbersInACrowd(t *testing.T) {
	python(t, "ulimit -n 4096", pythonNetlink+`
sockets = [dial() for _ in range(300)]
assert max(s.fileno() for s in sockets[:24]) < 128, "ell could not take it"
assert max(s.fileno() for s in sockets) < 1024, "select could not take it"
files = [open("/dev/null") for _ in range(1200)]
sockets.append(dial())
assert len({s.getsockname() for s in sockets}) == len(sockets)

os.close(0)
assert ctypes.CDLL(None).dup(sockets[0].fileno()) == 0
`)
}

func TestSignalsDoNotDisturbOtherSockets(t *testing.T) {
	python(t, "", `
signal.signal(signal.SIGALRM, lambda *_: None)
signal.setitimer(signal.ITIMER_REAL, 0.0001, 0.0001)
for _ in range(3000):
    with socket.socket() as server, socket.socket() as client:
        server.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        server.bind(("127.0.0.1", 0))
        server.listen()
        client.connect(server.getsockname())
        for _ in range(20):
            assert client.getpeername() == server.getsockname()
signal.setitimer(signal.ITIMER_REAL, 0)
`)
}

func TestWaitingReceiveEndsAsOnLinux(t *testing.T) {
	python(t, "", pythonNetlink+`
libc = ctypes.CDLL(None, use_errno=True)
buffer = ctypes.create_string_buffer(65536)
link_request = struct.pack("IHHIIBBHiII", 32, 18, 1, 1, 0, 0, 0, 0, 1, 0, 0)
route = socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, socket.NETLINK_ROUTE)
for s, ask in (dial(), request), (route, link_request):
    def receive():
        size = libc.recv(s.fileno(), buffer, len(buffer), 0)
        return "message" if size > 0 else errno.errorcode[ctypes.get_errno()]

    # Each signal writes to this pipe.
    noticed, notice = os.pipe2(os.O_NONBLOCK)
    signal.set_wakeup_fd(notice, warn_on_full_buffer=False)
    signal.signal(signal.SIGALRM, lambda *_: None)
    signal.setitimer(signal.ITIMER_REAL, 0.05, 0.05)
    assert receive() == "EINTR"

    def ask_after_signals():
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGALRM])
        for _ in range(4):
            select.select([noticed], [], [])
            os.read(noticed, 1)
        s.send(ask)
    signal.siginterrupt(signal.SIGALRM, False)
    threading.Thread(target=ask_after_signals).start()
    assert receive() == "message"

    signal.setitimer(signal.ITIMER_REAL, 0)
    s.setsockopt(socket.SOL_SOCKET, socket.SO_RCVTIMEO, struct.pack("ll", 0, 50000))
    assert receive() == "EAGAIN"
`)
}

func TestWaitingReceiveCanBeStopped(t *testing.T) {
	forEachUser(t, func(u user) {
		s := u.shell()
		s.start("monitor", "ip monitor link")
		s.run("until [ -s monitor.log ]; do ip link set wlan0 up && ip link set wlan0 down; done")
		s.run("kill -STOP $monitor; until grep -q 'State:.T' /proc/$monitor/status; do sleep 0.05; done")
		s.run("kill -CONT $monitor; iw dev wlan0 interface add watch type monitor && iw dev watch del")
		s.await("monitor", "Deleted .*watch:")
		assert.Regexp(u, `Deleted \d+: watch: .*\n +link/ieee802.11/radiotap`, s.read("monitor.log"))
		assert.NotContains(u, s.read("monitor.log"), "@")
	})
}
