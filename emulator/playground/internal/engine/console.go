package engine

import (
	"fmt"
	"strings"
)

// Kind is what an entry of the console is.
type Kind string

// The kinds of entry.
const (
	KindCommand Kind = "command"
	KindStep    Kind = "step"
	KindOutput  Kind = "output"
	KindError   Kind = "error"
	KindNote    Kind = "note"
)

// Entry is a piece of the console's text. Output is as it was written; any other is a line without its end.
type Entry struct {
	Kind Kind   `json:"kind"`
	Text string `json:"text"`
	// Device is the phone that a command was typed on.
	Device string `json:"device,omitempty"`
	// Action is the number of a command's or a step's trace.
	Action int `json:"action,omitempty"`
}

// maxUnread is how many bytes wait for the page. A flood loses its oldest, as it would on a terminal.
const maxUnread = 512 << 10

// console holds what the page has not fetched yet.
type console struct {
	entries []Entry
	size    int
	dropped int
}

func (c *console) add(e Entry) {
	if extra := len(e.Text) - maxUnread; extra > 0 {
		e.Text = strings.ToValidUTF8(e.Text[extra:], "")
		c.dropped += extra
	}
	c.entries = append(c.entries, e)
	c.size += len(e.Text)
	for c.size > maxUnread {
		c.size -= len(c.entries[0].Text)
		c.dropped += len(c.entries[0].Text)
		c.entries = c.entries[1:]
	}
}

func (c *console) take() []Entry {
	entries := []Entry{}
	if c.dropped > 0 {
		note := fmt.Sprintf("%d bytes of output are left out.", c.dropped)
		entries = append(entries, Entry{Kind: KindNote, Text: note})
	}
	entries = append(entries, c.entries...)
	*c = console{}
	return entries
}

// Write adds a command's output.
func (c *console) Write(text []byte) (int, error) {
	if len(text) > 0 {
		c.add(Entry{Kind: KindOutput, Text: string(text)})
	}
	return len(text), nil
}
