package shell

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/wifistack/wifistack/emulator/internal/phonenet"
	"github.com/wifistack/wifistack/internal/netclient"
)

// maxDownload bounds a body, which is held in memory.
const maxDownload = 64 << 20

// curl models curl 7.88's tool, with its messages and exit codes. Android has none. It shows no progress meter.
func (c *Command) curl(args []string) Status {
	options, err := parseCurl(args)
	if err != nil {
		return c.fail(Usage, "%v\nusage: %s", err, c.usage)
	}
	t := &transfer{Command: c, curlOptions: options, began: c.proc.Now()}
	t.failure = t.run()
	if t.failure.code != OK && (!t.silent || t.showError) {
		c.fail(t.failure.code, "(%d) %s", t.failure.code, t.failure.message)
	}
	c.write(c.stdout, t.expand(t.writeOut))
	return t.failure.code
}

// transfer is the fetching of one URL, with its redirects.
type transfer struct {
	*Command
	curlOptions
	began     time.Duration
	redirects int
	// at is the URL that was last asked for, and last its response, if it had one.
	at      *url.URL
	last    *netclient.Response
	failure curlError
}

func (t *transfer) run() curlError {
	first, err := parseURL(t.url)
	if err != nil {
		return errBadURL
	}
	t.at = first.ResolveReference(first) // without "." and ".." in its path
	for body := t.data; ; t.redirects++ {
		failure := t.fetch(body, t.at.Host == first.Host && t.at.Scheme == first.Scheme)
		if failure.code != OK {
			return failure
		}
		status := t.last.Head.StatusCode
		switch next, err := t.redirect(); {
		case t.failOnError && status >= http.StatusBadRequest:
			return curlErrorf(curlHTTPError, "The requested URL returned error: %d", status)
		case !t.follow || next == nil && err == nil:
			return t.output()
		case err != nil:
			return errBadURL
		case t.redirects == t.maxRedirects:
			return curlErrorf(curlTooManyRedirects, "Maximum (%d) redirects followed", t.maxRedirects)
		default:
			t.verbosef("Issue another request to this URL: '%s'", next.Redacted())
			t.at = next
		}
		if status != http.StatusTemporaryRedirect && status != http.StatusPermanentRedirect {
			body = nil
		}
	}
}

// parseURL takes one without a scheme for HTTP, and forgives a missing slash after a scheme.
func parseURL(text string) (*url.URL, error) {
	if strings.Contains(text, " ") {
		return nil, url.InvalidHostError(" ")
	}
	scheme, rest, found := strings.Cut(text, ":/")
	if !found || strings.ContainsAny(scheme, "/?#.") {
		return url.Parse("http://" + text)
	}
	return url.Parse(scheme + "://" + strings.TrimPrefix(rest, "/"))
}

// redirect returns where the last response leads, or nil.
func (t *transfer) redirect() (target *url.URL, err error) {
	location := t.last.Head.Header.Get("Location")
	if t.last.Head.StatusCode/100 == 3 && location != "" {
		target, err = t.at.Parse(location)
	}
	return target, err
}

// fetch makes one request, and shows its head. Credentials go only to the origin that they were typed for.
func (t *transfer) fetch(body []string, sameOrigin bool) curlError {
	switch {
	case t.at.Scheme != "http" && t.at.Scheme != "https":
		return curlErrorf(curlBadProtocol, `Protocol "%s" not supported or disabled in libcurl`, t.at.Scheme)
	case t.at.Hostname() == "":
		return errBadURL
	}
	t.at.Path = cmp.Or(t.at.Path, "/")
	request, err := t.request(body, sameOrigin)
	if err != nil {
		return errBadURL
	}
	client, err := phonenet.Client(t.phone, t.proc)
	if err != nil {
		return t.explain(offline(t.at))
	}
	options := netclient.Options{ConnectTimeout: t.connectTimeout, MaxBody: maxDownload, Insecure: t.insecure}
	if t.maxTime > 0 {
		options.Timeout = max(t.maxTime-t.elapsed(), time.Nanosecond)
	}
	response, err := client.Do(request, options)
	if err != nil {
		return t.abandon(err)
	}
	t.received(response)
	return curlError{}
}

// abandon shows what had come before a request failed. The body of a redirect that is followed is not missed.
func (t *transfer) abandon(err error) curlError {
	if at, ok := errors.AsType[*netclient.Error](err); ok && at.Partial != nil {
		t.received(at.Partial)
		if next, _ := t.redirect(); t.follow && next != nil {
			return curlError{}
		}
		t.show(string(at.Partial.Body))
	}
	failure := t.explain(err)
	t.verbosef("%s", failure.message)
	return failure
}

func (t *transfer) received(response *netclient.Response) {
	t.last = response
	t.verbosef("Connected to %s (%s) port %d", t.at.Hostname(), response.Peer.Addr(), response.Peer.Port())
	t.showHead("> ", string(response.Sent))
	t.showHead("< ", string(response.Received))
	if t.include || t.head {
		t.show(string(response.Received))
	}
}

func (t *transfer) request(body []string, sameOrigin bool) (*http.Request, error) {
	header := http.Header{"User-Agent": {t.userAgent}, "Accept": {"*/*"}}
	method := http.MethodGet
	switch {
	case t.head:
		method = http.MethodHead
	case body != nil:
		method = http.MethodPost
		header.Set("Content-Type", "application/x-www-form-urlencoded")
	}
	request, err := http.NewRequest(cmp.Or(t.method, method), t.at.String(), strings.NewReader(strings.Join(body, "&")))
	if err != nil {
		return nil, err
	}
	request.Header = header
	if user := t.at.User; user != nil {
		password, _ := user.Password()
		request.SetBasicAuth(user.Username(), password)
	}
	for name, values := range t.headers {
		switch {
		case !sameOrigin && slices.Contains([]string{"Host", "Authorization", "Cookie"}, name):
		case name == "Host":
			request.Host = values[0]
		case values[0] == "" && name != "User-Agent": // net/http would put in its own
			header.Del(name)
		default:
			header[name] = values
		}
	}
	return request, nil
}

func (t *transfer) output() curlError {
	t.show(string(t.last.Body))
	if t.last.Truncated {
		return curlErrorf(curlTooLarge, "Maximum file size exceeded")
	}
	return curlError{}
}

// show prints what a server sent. Its line ends become the terminal's, and write spells out other control characters.
func (t *transfer) show(text string) {
	if !t.discard {
		t.write(t.stdout, strings.ReplaceAll(text, "\r\n", "\n"))
	}
}

func (t *transfer) showHead(prefix, head string) {
	if !t.verbose {
		return
	}
	for line := range strings.Lines(head) {
		t.write(t.stderr, prefix+strings.TrimRight(line, "\r\n")+"\n")
	}
}

func (t *transfer) verbosef(format string, args ...any) {
	t.showHead("* ", fmt.Sprintf(format, args...))
}

func (t *transfer) elapsed() time.Duration { return t.proc.Now() - t.began }
