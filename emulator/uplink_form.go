package emulator

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"
)

// submission returns the request that sends a page's first form, with every box ticked and the first button pressed.
func submission(base *url.URL, page []byte) (*http.Request, error) {
	tags := startTags(page)
	at := slices.IndexFunc(tags, func(t tag) bool { return t.is("form") })
	if at < 0 {
		return nil, errors.New("the page has no form to sign in with")
	}
	form := tags[at]
	action, err := base.Parse(form.attribute("action"))
	if err != nil {
		return nil, err
	}
	fields := formFields(tags[at+1:]).Encode()
	if !strings.EqualFold(form.attribute("method"), http.MethodPost) {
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

func formFields(tags []tag) url.Values {
	fields, pressed := url.Values{}, false
	for _, t := range tags {
		if !t.is("input") && !t.is("button") {
			continue
		}
		name, value, kind := t.attribute("name"), t.attribute("value"), strings.ToLower(t.attribute("type"))
		button := t.is("button") || kind == "submit"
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

// tag opens an element of HTML.
type tag xml.StartElement

// startTags reads a page up to the end of its first form. The lenient mode of encoding/xml is enough for the pages
// that a world serves, and x/net/html would build its table of entities at every start of the program.
func startTags(page []byte) []tag {
	decoder := xml.NewDecoder(bytes.NewReader(page))
	decoder.Strict = false
	var tags []tag
	for {
		token, err := decoder.RawToken()
		if err != nil {
			return tags
		}
		switch token := token.(type) {
		case xml.StartElement:
			tags = append(tags, tag(token))
		case xml.EndElement:
			if strings.EqualFold(token.Name.Local, "form") {
				return tags
			}
		}
	}
}

func (t tag) is(name string) bool { return strings.EqualFold(t.Name.Local, name) }

func (t tag) attribute(name string) string {
	for _, a := range t.Attr {
		if strings.EqualFold(a.Name.Local, name) {
			return a.Value
		}
	}
	return ""
}
