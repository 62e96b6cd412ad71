// Package eaptest runs stock RADIUS servers on the loopback interface, for tests of
// an EAP peer or a RADIUS client. It needs no privilege, and reads none of their own configuration.
package eaptest

import (
	"bufio"
	"net"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/pki"
)

// Secret is what the servers share with a client on 127.0.0.1.
const Secret = "testing123"

// Config is what a server knows. It offers PEAP first, and also TTLS and TLS.
type Config struct {
	// Authority vouches for the users of EAP-TLS.
	Authority *pki.Authority
	// Credential is the server's own.
	Credential pki.Credential
	// Identity and Password are those of its one user. Neither may have a quote, a backslash or a percent sign.
	Identity, Password string
}

// Server is a program that runs until the test ends. If that fails, it shows what the program has printed.
type Server struct {
	Addr netip.AddrPort
}

// Exchange sends one packet, and returns the answer.
func (s Server) Exchange(tb testing.TB, request []byte) []byte {
	tb.Helper()
	conn, err := net.DialUDP("udp4", nil, net.UDPAddrFromAddrPort(s.Addr))
	require.NoError(tb, err)
	defer conn.Close()
	deadline := time.Now().Add(patience) //nolint:forbidigo // the program is outside any world
	require.NoError(tb, conn.SetDeadline(deadline))
	_, err = conn.Write(request)
	require.NoError(tb, err)
	reply := make([]byte, 4096)
	n, err := conn.Read(reply)
	require.NoError(tb, err)
	return reply[:n]
}

const patience = 30 * time.Second

// prepare returns a folder with the certificates, and an address that is free.
func prepare(tb testing.TB, config Config) (dir string, addr netip.AddrPort) {
	dir = tb.TempDir()
	write(tb, dir, "ca.pem", string(config.Authority.PEM()))
	write(tb, dir, "server.pem", string(config.Credential.CertificatePEM()))
	write(tb, dir, "server.key", string(config.Credential.KeyPEM()))
	probe, err := net.ListenUDP("udp4", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	require.NoError(tb, err)
	defer probe.Close()
	return dir, netip.MustParseAddrPort(probe.LocalAddr().String())
}

func write(tb testing.TB, dir, name, text string) {
	require.NoError(tb, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
}

// start runs a program, and waits until it prints that it is ready.
func start(tb testing.TB, command *exec.Cmd, ready string) {
	pipe, err := command.StdoutPipe()
	require.NoError(tb, err)
	command.Stderr = command.Stdout
	require.NoError(tb, command.Start())
	var output strings.Builder
	isReady, ended := make(chan struct{}), make(chan struct{})
	go func(announce chan struct{}) {
		defer close(ended)
		for lines := bufio.NewScanner(pipe); lines.Scan(); {
			output.WriteString(lines.Text() + "\n")
			if announce != nil && strings.Contains(lines.Text(), ready) {
				close(announce)
				announce = nil
			}
		}
	}(isReady)
	tb.Cleanup(func() {
		_ = command.Process.Kill() // it may have ended by itself
		<-ended
		_ = command.Wait()
		if text := output.String(); tb.Failed() {
			tb.Logf("%s ended with:\n%s", command.Path, text[max(len(text)-6000, 0):])
		}
	})
	select {
	case <-isReady:
	case <-ended:
		tb.Fatalf("%s did not start", command.Path)
	case <-time.After(patience): //nolint:forbidigo // the program is outside any world
		tb.Fatalf("%s is not ready after %v", command.Path, patience)
	}
}
