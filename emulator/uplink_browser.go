package emulator

import (
	"fmt"
	"net/http"
	"time"

	"github.com/wifistack/wifistack/internal/httpmsg"
	"github.com/wifistack/wifistack/internal/netclient"
)

const (
	browserName   = "Mozilla/5.0 (Linux; Android)"
	pageTimeout   = 30 * time.Second
	mostRedirects = 10
)

// browser follows redirects and sends forms. It keeps no cookies and runs no scripts.
type browser struct{ netclient.Client }

func (b browser) signIn(pageURL string) error {
	request, err := http.NewRequest(http.MethodGet, pageURL, nil)
	if err != nil {
		return err
	}
	page, err := b.open(request)
	if err != nil {
		return err
	}
	request, err = submission(page.Head.Request.URL, page.Body)
	if err != nil {
		return fmt.Errorf("%s: %w", httpmsg.URL(page.Head.Request.URL), err)
	}
	_, err = b.open(request)
	return err
}

// open returns the page at the end of any redirects.
func (b browser) open(request *http.Request) (*netclient.Response, error) {
	for range mostRedirects {
		request.Header.Set("User-Agent", browserName)
		response, err := b.Do(request, netclient.Options{Timeout: pageTimeout})
		if err != nil {
			return nil, err
		}
		next, err := response.Head.Location()
		switch status := response.Head.StatusCode; {
		case status >= http.StatusBadRequest && status != http.StatusNetworkAuthenticationRequired:
			return nil, fmt.Errorf("%s answers %s", httpmsg.URL(request.URL), httpmsg.Outcome(response.Head))
		case status < http.StatusMultipleChoices || err != nil:
			return response, nil
		}
		request = &http.Request{Method: http.MethodGet, URL: next, Header: http.Header{}}
	}
	return nil, fmt.Errorf("more than %d redirects", mostRedirects)
}
