package eaptest

import (
	"fmt"
	"os/exec"
	"testing"

	"github.com/wifistack/wifistack/internal/testenv"
)

// FreeRADIUS starts Debian's FreeRADIUS, or skips the test where that is not installed.
func FreeRADIUS(tb testing.TB, config Config) Server {
	tb.Helper()
	program := testenv.Program(tb, "freeradius", "freeradius")
	dir, addr := prepare(tb, config)
	write(tb, dir, "users", fmt.Sprintf("\"%s\" Cleartext-Password := \"%s\"\n", config.Identity, config.Password))
	write(tb, dir, "radiusd.conf", fmt.Sprintf(freeRADIUSConf, dir, addr.Port(), Secret))
	start(tb, exec.Command(program, "-X", "-d", dir, "-n", "radiusd"), "Ready to process requests")
	return Server{addr}
}

const freeRADIUSConf = `
prefix = /usr
localstatedir = %[1]s
logdir = %[1]s
run_dir = %[1]s
libdir = /usr/lib/freeradius
security {
	reject_delay = 0
}
client local {
	ipaddr = 127.0.0.1
	secret = %[3]s
}
modules {
	files {
		filename = %[1]s/users
	}
	pap {
	}
	mschap {
	}
	eap {
		default_eap_type = peap
		tls-config common {
			private_key_file = %[1]s/server.key
			certificate_file = %[1]s/server.pem
			ca_file = %[1]s/ca.pem
			tls_min_version = "1.2"
			tls_max_version = "1.3"
			ecdh_curve = ""
		}
		tls {
			tls = common
		}
		peap {
			tls = common
			default_eap_type = mschapv2
			virtual_server = inner
		}
		ttls {
			tls = common
			default_eap_type = mschapv2
			virtual_server = inner
		}
		mschapv2 {
		}
		gtc {
			auth_type = PAP
		}
	}
}
server default {
	listen {
		type = auth
		ipaddr = 127.0.0.1
		port = %[2]d
	}
	authorize {
		eap
	}
	authenticate {
		eap
	}
	post-auth {
		Post-Auth-Type REJECT {
			eap
		}
	}
}
server inner {
	authorize {
		mschap
		eap
		files
		pap
	}
	authenticate {
		Auth-Type PAP {
			pap
		}
		Auth-Type MS-CHAP {
			mschap
		}
		mschap
		eap
	}
}
`

// Hostapd starts stock hostapd as a RADIUS server, or skips the test where that is not installed.
// It cannot be told to listen on the loopback interface alone, so it runs only within [Isolate].
func Hostapd(tb testing.TB, config Config) Server {
	tb.Helper()
	if !isolated() {
		tb.Fatal("hostapd would listen on every interface; start it within eaptest.Isolate")
	}
	program := testenv.Program(tb, "hostapd", "hostapd")
	dir, addr := prepare(tb, config)
	write(tb, dir, "clients", "127.0.0.1/32 "+Secret+"\n")
	write(tb, dir, "users", fmt.Sprintf("* PEAP,TTLS,TLS\n\"%s\" MSCHAPV2,GTC,TTLS-PAP,TTLS-MSCHAPV2 \"%s\" [2]\n",
		config.Identity, config.Password))
	write(tb, dir, "hostapd.conf", fmt.Sprintf(hostapdConf, dir, addr.Port()))
	start(tb, exec.Command(program, dir+"/hostapd.conf"), "AP-ENABLED")
	return Server{addr}
}

const hostapdConf = `driver=none
interface=eaptest
eap_server=1
eap_user_file=%[1]s/users
ca_cert=%[1]s/ca.pem
server_cert=%[1]s/server.pem
private_key=%[1]s/server.key
radius_server_clients=%[1]s/clients
radius_server_auth_port=%[2]d
`
