//go:build !portable

package remote

import (
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"time"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/sim"
)

const socketName = "socket"

// listen calls serve, inside the world, for each client that comes while p lives.
func listen(p *sim.Process, serve func(connection)) error {
	listener, err := p.Listen(socketName)
	if err != nil {
		return err
	}
	p.Go("accept", func() {
		for {
			socket, err := listener.Accept(sim.Forever)
			if err != nil {
				return
			}
			serve(socket)
		}
	})
	return nil
}

// dial goes through a descriptor of the folder, whose path may be too long for a socket address.
func (c Client) dial() (net.Conn, error) {
	var conn net.Conn
	dir, err := os.Open(filepath.Join(c.Dir, socketDir))
	if err == nil {
		defer dir.Close()
		err = checkOwner(dir)
		if err == nil {
			conn, err = net.Dial("unix", fmt.Sprintf("/proc/self/fd/%d/%s", dir.Fd(), socketName))
		}
	}
	switch {
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, unix.ECONNREFUSED):
		return nil, c.notRunning()
	case errors.Is(err, fs.ErrPermission):
		return nil, c.notOurs()
	case errors.Is(err, unix.EAGAIN): // the queue of clients is full
		time.Sleep(second)
		return nil, errBusy
	}
	return conn, err
}

// checkOwner keeps a passphrase from going to a socket that someone else has planted.
func checkOwner(dir *os.File) error {
	var stat unix.Stat_t
	if err := unix.Fstat(int(dir.Fd()), &stat); err != nil {
		return err
	}
	if int(stat.Uid) != os.Geteuid() {
		return fs.ErrPermission
	}
	return nil
}
