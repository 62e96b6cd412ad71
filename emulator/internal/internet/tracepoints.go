package internet

import "github.com/wifistack/wifistack/sim/trace"

var (
	traceAnswer = trace.Point{
		Layer: trace.Server, Dir: trace.Down, Name: "worker_handle_request", Source: "unbound: daemon/worker.c",
		Minor: true,
		Doc:   "A DNS server on the emulated internet answers. Any public name has an address there.",
	}
	traceDNSFailure = trace.Point{
		Layer: trace.Server, Dir: trace.Down, Name: "error_response", Source: "unbound: iterator/iterator.c",
		Doc: "The provider's DNS server can resolve nothing. Addresses still work, but no name does.",
	}
	traceRespond = trace.Point{
		Layer: trace.Server, Dir: trace.Down, Name: "ngx_http_send_header",
		Source: "nginx: src/http/ngx_http_core_module.c", Minor: true,
		Doc: "A web server on the emulated internet answers. A phone's probe hopes for 204, no content.",
	}
	traceRedirect = trace.Point{
		Layer: trace.Server, Dir: trace.Within, Name: "redirect_to_splashpage",
		Source: "openNDS: src/http_microhttpd.c",
		Doc:    "The portal takes over an HTTP request that was meant for another server, and names its sign-in page.",
	}
	traceBlocked = trace.Point{
		Layer: trace.Server, Dir: trace.Within, Name: "nft_reject_inet_eval",
		Source: "linux: net/netfilter/nft_reject_inet.c",
		Doc: "Until a client signs in, the portal's firewall lets it look names up and refuses the rest. " +
			"HTTPS cannot be redirected, as the portal has no certificate for the server that was asked.",
	}
	traceSignIn = trace.Point{
		Layer: trace.Server, Dir: trace.Within, Name: "auth_client_auth", Source: "openNDS: src/auth.c",
		Doc: "The user has accepted the terms, so the portal lets that hardware address through.",
	}
	traceAPI = trace.Point{
		Layer: trace.Server, Dir: trace.Within, Name: "send_json", Source: "openNDS: src/http_microhttpd.c",
		Doc: "The portal's API tells a client whether it is captive, where to sign in, and how long it has left.",
	}
)
