package browsertest

import (
	"slices"
	"strings"
	"sync"
)

// witness collects what a page and its workers should not do.
type witness struct {
	mu         sync.Mutex
	homes      []string // addresses that begin with one of these may be asked for
	allowed    []string
	complaints []string
	requests   []string
}

func (w *witness) addHome(url string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	home, _, _ := strings.Cut(url, "#")
	w.homes = append(w.homes, home)
}

func (w *witness) allow(parts []string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.allowed = append(w.allowed, parts...)
}

func (w *witness) complain(text string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.complaints = append(w.complaints, text)
}

func (w *witness) request(url string) {
	if strings.HasPrefix(url, "data:") || strings.HasPrefix(url, "blob:") {
		return
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.requests = append(w.requests, url)
	if !slices.ContainsFunc(w.homes, func(home string) bool { return strings.HasPrefix(url, home) }) {
		w.complaints = append(w.complaints, "a request for "+url)
	}
}

func (w *witness) requested() []string {
	w.mu.Lock()
	defer w.mu.Unlock()
	return slices.Clone(w.requests)
}

// unexpected returns the complaints that the test has not allowed.
func (w *witness) unexpected() []string {
	w.mu.Lock()
	defer w.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(w.complaints), func(complaint string) bool {
		return slices.ContainsFunc(w.allowed, func(part string) bool { return strings.Contains(complaint, part) })
	})
}
