package dissect

import "bytes"

// atHTTP reports whether the bytes begin with a request line or a status line.
func atHTTP(r *reader) bool {
	line, _, _ := bytes.Cut(r.data, []byte("\r\n"))
	return bytes.HasPrefix(line, []byte("HTTP/1.")) || bytes.Contains(line, []byte(" HTTP/1."))
}

// http reads the head of a request or a response (RFC 9112). net/http's parser would not tell where each part is.
func http(r *reader) string {
	parts := []string{"Method", "Target", "Version"}
	if bytes.HasPrefix(r.data, []byte("HTTP/")) {
		parts = []string{"Version", "Status", "Reason"}
	}
	first, end := httpLine(r)
	words := bytes.SplitN(first, []byte{' '}, len(parts))
	for i, word := range words {
		r.skip(min(i, 1))
		r.field(parts[i], len(word), text)
	}
	r.skip(end)
	for r.more() {
		line, end := httpLine(r)
		if len(line) == 0 {
			r.skip(end)
			break
		}
		name, value, _ := bytes.Cut(line, []byte{':'})
		r.add(text(name), len(line), text(bytes.TrimSpace(value)), nil)
		r.skip(end)
	}
	r.tail("Body", byteCount)
	return phrase(text(first))
}

// httpLine returns the next line, and the length of its ending.
func httpLine(r *reader) (line []byte, end int) {
	line, rest, _ := bytes.Cut(r.data, []byte{'\n'})
	line = bytes.TrimSuffix(line, []byte{'\r'})
	return line, len(r.data) - len(rest) - len(line)
}
