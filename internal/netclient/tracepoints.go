package netclient

import "github.com/wifistack/wifistack/sim/trace"

var (
	traceQuery = trace.Point{
		Layer: trace.Netd, Dir: trace.Down, Name: "send_dg",
		Source: "packages/modules/DnsResolver: res_send.cpp",
		Doc:    "The resolver asks one of the network's DNS servers for a name's address. It tries each server twice.",
	}
	traceResolved = trace.Point{
		Layer: trace.Netd, Dir: trace.Up, Name: "dns_getaddrinfo",
		Source: "packages/modules/DnsResolver: getaddrinfo.cpp",
		Doc:    "The lookup is over, with an address or with the reason why there is none.",
	}
	traceHandshake = trace.Point{
		Layer: trace.Inet, Dir: trace.Up, Name: "SSL_do_handshake", Source: "boringssl: ssl/ssl_lib.cc", Minor: true,
		Doc: "TLS is set up: the rest of this connection is encrypted.",
	}
	traceRequest = trace.Point{
		Layer: trace.Inet, Dir: trace.Down, Name: "HttpEngine.sendRequest", Source: okhttp,
		Doc: "The connection is open, and the client sends its HTTP request.",
	}
	traceResponse = trace.Point{
		Layer: trace.Inet, Dir: trace.Up, Name: "HttpEngine.readResponse", Source: okhttp,
		Doc: "The client has read the server's answer. A redirect names another URL, as a portal does.",
	}
	traceFailed = trace.Point{
		Layer: trace.Inet, Dir: trace.Up, Name: "HttpEngine.recover", Source: okhttp,
		Doc: "The request has failed, and the program that made it is told why.",
	}
)

const okhttp = "okhttp: okhttp/src/main/java/com/squareup/okhttp/internal/http/HttpEngine.java"
