//go:build !linux || portable

package remote

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"github.com/wifistack/wifistack/internal/privatedir"
	"github.com/wifistack/wifistack/sim"
)

const addressName = "address"

// address is the content of that file, which only the world's user can read.
//
// Any program on the machine can connect to a port, or take it over after a crash. So a client first sends one
// password, and sends its request only when it has received the other. Both are new for each run.
type address struct {
	Port   uint16   `json:"port"`
	Client password `json:"client"`
	Server password `json:"server"`
}

type password string

var errWrongPassword = errors.New("wrong password")

func (p password) send(conn net.Conn) error {
	_, err := io.WriteString(conn, string(p))
	return err
}

func (p password) expect(conn net.Conn, patience time.Duration) error {
	err := conn.SetReadDeadline(time.Now().Add(patience))
	if err != nil {
		return err
	}
	got := make([]byte, len(p))
	_, err = io.ReadFull(conn, got)
	if err != nil {
		return err
	}
	if subtle.ConstantTimeCompare(got, []byte(p)) != 1 {
		return errWrongPassword
	}
	return conn.SetReadDeadline(time.Time{})
}

func loopback(port uint16) netip.AddrPort {
	return netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, 0, 0, 1}), port)
}

// listen calls serve, inside the world, for each client that comes while p lives.
func listen(p *sim.Process, serve func(connection)) error {
	listener, err := net.ListenTCP("tcp4", net.TCPAddrFromAddrPort(loopback(0)))
	if err != nil {
		return fmt.Errorf("listen on loopback, for shell and ctl: %w", err)
	}
	port := listener.Addr().(*net.TCPAddr).AddrPort().Port()
	own := address{Port: port, Client: password(rand.Text()), Server: password(rand.Text())}
	err = own.publish(p.Host())
	if err != nil {
		return errors.Join(err, listener.Close())
	}
	ctx, end := context.WithCancel(context.Background())
	p.OnExit(func() {
		_ = p.Host().Files().Remove(addressName) // a client sees through one that stays
		_ = listener.Close()
		end()
	})
	go acceptAll(listener, func(conn *net.TCPConn) {
		defer conn.Close()
		defer context.AfterFunc(ctx, func() { conn.Close() })()
		if own.admit(conn) == nil {
			bridgeInto(ctx, p, conn, serve)
		}
	})
	return nil
}

func (a address) publish(host *sim.Host) error {
	text, err := json.Marshal(a)
	if err != nil {
		return err
	}
	err = host.Files().Replace(addressName, text)
	if err != nil {
		return fmt.Errorf("write %s: %w", host.Path(addressName), errors.Unwrap(err))
	}
	return nil
}

// acceptAll gives each connection a goroutine, until the listener is closed.
func acceptAll(listener *net.TCPListener, handle func(*net.TCPConn)) {
	const pause = 50 * time.Millisecond
	for {
		conn, err := listener.AcceptTCP()
		switch {
		case errors.Is(err, net.ErrClosed):
			return
		case err != nil:
			time.Sleep(pause) // for a descriptor to come free
		default:
			go handle(conn)
		}
	}
}

// admit is the server's half of the greeting.
func (a address) admit(conn net.Conn) error {
	err := a.Client.expect(conn, requestTimeout)
	if err != nil {
		return err
	}
	return a.Server.send(conn)
}

// greet is the client's half.
func (a address) greet(conn net.Conn) error {
	err := a.Client.send(conn)
	if err != nil {
		return err
	}
	return a.Server.expect(conn, second)
}

func (c Client) dial() (net.Conn, error) {
	world, err := c.readAddress()
	if err != nil {
		return nil, err
	}
	conn, err := net.DialTimeout("tcp4", loopback(world.Port).String(), second)
	const refusedOnWindows = syscall.Errno(10061) // WSAECONNREFUSED
	switch {
	case os.IsTimeout(err):
		return nil, errBusy
	case errors.Is(err, syscall.ECONNREFUSED), errors.Is(err, refusedOnWindows):
		return nil, c.notRunning()
	case err != nil:
		return nil, err
	}
	err = world.greet(conn)
	if err == nil {
		return conn, nil
	}
	conn.Close()
	if os.IsTimeout(err) {
		return nil, errBusy
	}
	return nil, c.notRunning() // something else has the port now
}

// readAddress keeps a passphrase from going to an address that someone else has planted.
func (c Client) readAddress() (world address, err error) {
	file, err := os.Open(filepath.Join(c.Dir, socketDir, addressName))
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return world, c.notRunning()
	case errors.Is(err, fs.ErrPermission):
		return world, c.notOurs()
	case err != nil:
		return world, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return world, err
	}
	if !privatedir.IsMine(file.Name(), info) {
		return world, c.notOurs()
	}
	err = json.NewDecoder(file).Decode(&world)
	if err != nil || world.Port == 0 || world.Client == "" || world.Server == "" {
		return world, c.notRunning() // no world has written that
	}
	return world, nil
}
