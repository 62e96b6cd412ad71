package netclient

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"net/http"
	"net/netip"
	"strings"
)

// maxHeads bounds what comes before a body.
const maxHeads = 256 << 10

// Response is a server's answer.
type Response struct {
	// Head has the status and the header. Its own Body is empty.
	Head *http.Response
	Body []byte
	// Truncated says that the body was longer than [Options.MaxBody].
	Truncated bool
	Peer      netip.AddrPort
	// Sent and Received are the heads of the request and of the response, as they crossed.
	Sent, Received []byte
}

// headReader keeps, and bounds, what is read until the body begins.
type headReader struct {
	stream io.Reader
	seen   []byte
	inBody bool
	// err is kept, as bufio hides an error that cuts a line short.
	err error
}

func (r *headReader) Read(b []byte) (int, error) {
	if !r.inBody && len(r.seen) > maxHeads {
		r.err = errors.New("the response's header is too long")
	}
	if r.err != nil {
		return 0, r.err
	}
	n, err := r.stream.Read(b)
	if !r.inBody {
		r.seen = append(r.seen, b[:n]...)
	}
	if !errors.Is(err, io.EOF) {
		r.err = err
	}
	return n, err
}

// readResponse returns what has come beside the error, if that is in the body.
func readResponse(stream io.Reader, request *http.Request, maxBody int) (*Response, error) {
	heads := &headReader{stream: stream}
	reader := bufio.NewReader(heads)
	const version = "HTTP/"
	first, err := reader.Peek(len(version))
	switch {
	case !strings.HasPrefix(version, string(first)):
		err = ErrNotHTTP
	case len(first) == 0 && errors.Is(err, io.EOF):
		err = ErrEmptyReply
	}
	var response Response
	// An interim response is skipped.
	for err == nil && (response.Head == nil || response.Head.StatusCode < http.StatusOK) {
		start := len(heads.seen) - reader.Buffered()
		response.Head, err = http.ReadResponse(reader, request)
		response.Received = heads.seen[start : len(heads.seen)-reader.Buffered()]
	}
	if err != nil {
		return nil, cmp.Or(heads.err, err)
	}
	heads.inBody = true
	body, err := io.ReadAll(io.LimitReader(response.Head.Body, int64(maxBody)+1))
	response.Head.Body = http.NoBody
	response.Body, response.Truncated = body[:min(len(body), maxBody)], len(body) > maxBody
	return &response, err
}
