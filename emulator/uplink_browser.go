package emulator

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"

	"golang.org/x/net/html"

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

// submission returns the request that sends a page's first form, with every box ticked and the first button pressed.
func submission(base *url.URL, page []byte) (*http.Request, error) {
	document, err := html.Parse(bytes.NewReader(page))
	if err != nil {
		return nil, err
	}
	for node := range document.Descendants() {
		if node.Type == html.ElementNode && node.Data == "form" {
			return submit(base, node)
		}
	}
	return nil, errors.New("the page has no form to sign in with")
}

func submit(base *url.URL, form *html.Node) (*http.Request, error) {
	action, err := base.Parse(attribute(form, "action"))
	if err != nil {
		return nil, err
	}
	fields := formFields(form).Encode()
	if !strings.EqualFold(attribute(form, "method"), http.MethodPost) {
		action.RawQuery = fields
		return http.NewRequest(http.MethodGet, action.String(), nil)
	}
	request, err := http.NewRequest(http.MethodPost, action.String(), strings.NewReader(fields))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	return request, nil
}

func formFields(form *html.Node) url.Values {
	fields, pressed := url.Values{}, false
	for node := range form.Descendants() {
		if node.Type != html.ElementNode || node.Data != "input" && node.Data != "button" {
			continue
		}
		name, value, kind := attribute(node, "name"), attribute(node, "value"), strings.ToLower(attribute(node, "type"))
		button := node.Data == "button" || kind == "submit"
		if kind == "checkbox" {
			value = cmp.Or(value, "on")
		}
		if name != "" && (!button || !pressed) {
			fields.Add(name, value)
		}
		pressed = pressed || button
	}
	return fields
}

func attribute(node *html.Node, name string) string {
	for _, a := range node.Attr {
		if a.Key == name {
			return a.Val
		}
	}
	return ""
}
