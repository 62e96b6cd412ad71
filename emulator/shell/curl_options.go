package shell

import (
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"
	"golang.org/x/net/http/httpguts"

	"github.com/wifistack/wifistack/internal/printable"
)

const curlUsage = "curl [-fiIkLsSv] [-X METHOD] [-H HEADER] [-d DATA] [-A AGENT] [-m SECONDS] [-o /dev/null] " +
	"[-w FORMAT] URL"

type curlOptions struct {
	url, method, userAgent, writeOut string
	headers                          http.Header
	// data is nil for a request with no body.
	data []string

	include, head, follow, insecure, failOnError bool
	silent, showError, verbose, discard          bool

	maxTime, connectTimeout time.Duration
	maxRedirects            int
}

func parseCurl(args []string) (curlOptions, error) {
	o := curlOptions{headers: http.Header{}}
	flags := newFlags()
	flags.BoolVarP(&o.include, "include", "i", false, "")
	flags.BoolVarP(&o.head, "head", "I", false, "")
	flags.BoolVarP(&o.follow, "location", "L", false, "")
	flags.BoolVarP(&o.insecure, "insecure", "k", false, "")
	flags.BoolVarP(&o.failOnError, "fail", "f", false, "")
	flags.BoolVarP(&o.silent, "silent", "s", false, "")
	flags.BoolVarP(&o.showError, "show-error", "S", false, "")
	flags.BoolVarP(&o.verbose, "verbose", "v", false, "")
	flags.StringVarP(&o.method, "request", "X", "", "")
	flags.StringVarP(&o.userAgent, "user-agent", "A", "curl/7.88.1", "")
	flags.StringVarP(&o.writeOut, "write-out", "w", "", "")
	flags.IntVar(&o.maxRedirects, "max-redirs", 50, "")
	flags.FuncP("header", "H", "", o.addHeader)
	flags.FuncP("data", "d", "", o.addData)
	flags.Func("data-raw", "", o.addRawData)
	flags.FuncP("output", "o", "", o.setOutput)
	flags.FuncP("max-time", "m", "", secondsInto(&o.maxTime))
	flags.Func("connect-timeout", "", secondsInto(&o.connectTimeout))
	err := flags.Parse(args)
	if err != nil {
		return o, curlUsageError(err)
	}
	o.url = flags.Arg(0)
	switch {
	case flags.NArg() == 0:
		return o, errors.New("no URL specified")
	case flags.NArg() > 1:
		return o, errors.New("this curl takes one URL; run it once for each")
	case o.head && o.data != nil:
		return o, errors.New("you can only select one HTTP request method: leave out -I or -d")
	case o.method != "" && !httpguts.ValidHeaderFieldName(o.method):
		return o, errors.New("option -X: expected a method, like PUT")
	case o.maxRedirects < 0:
		return o, errors.New("option --max-redirs: expected a number from 0 up")
	}
	return o, checkWriteOut(o.writeOut)
}

// curlUsageError does not repeat an option's value, which may be a password.
func curlUsageError(err error) error {
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		dashes := "--"
		if unknown.GetSpecifiedShortnames() != "" {
			dashes = "-"
		}
		return fmt.Errorf("option %s%s: is unknown", dashes, unknown.GetSpecifiedName())
	}
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		return fmt.Errorf("option --%s: %w", invalid.GetFlag().Name, invalid.Unwrap())
	}
	if errors.Is(err, pflag.ErrHelp) {
		return errors.New("also knows --connect-timeout, --max-redirs, --data-raw and the long name of each option")
	}
	return err
}

// addHeader takes "Name:" to remove a header.
func (o *curlOptions) addHeader(line string) error {
	name, value, found := strings.Cut(line, ":")
	value = strings.TrimSpace(value)
	if !found || !httpguts.ValidHeaderFieldName(name) || !httpguts.ValidHeaderFieldValue(value) {
		return errors.New("expected 'Name: value'")
	}
	if slices.Contains([]string{"content-length", "transfer-encoding", "trailer"}, strings.ToLower(name)) {
		return errors.New("the length of the body is always sent as it is; leave this header out")
	}
	if strings.EqualFold(name, "host") && value == "" {
		return errors.New("HTTP/1.1 needs a Host; give it a value, or leave this header out")
	}
	o.headers.Add(name, value)
	return nil
}

func (o *curlOptions) addData(data string) error {
	if strings.HasPrefix(data, "@") {
		return errors.New("this shell has no files; give the data itself, with --data-raw if it starts with @")
	}
	return o.addRawData(data)
}

func (o *curlOptions) addRawData(data string) error {
	o.data = append(o.data, data)
	return nil
}

func (o *curlOptions) setOutput(file string) error {
	o.discard = file == "/dev/null"
	if !o.discard && file != "-" {
		return errors.New("this shell has no files; expected /dev/null or -")
	}
	return nil
}

func secondsInto(limit *time.Duration) func(string) error {
	return func(text string) error {
		n, err := strconv.ParseFloat(text, 64)
		if inRange := n >= 0 && n <= longestPause.Seconds(); err != nil || !inRange {
			return errors.New("expected a proper numerical parameter: seconds, up to a day")
		}
		*limit = seconds(n)
		return nil
	}
}

// variables returns what -w can print.
func (t *transfer) variables() map[string]string {
	v := map[string]string{
		"http_code": "000", "content_type": "", "size_download": "0", "redirect_url": "", "url_effective": t.url,
		"remote_ip": "", "remote_port": "0", "num_redirects": strconv.Itoa(t.redirects),
		"exitcode": strconv.Itoa(int(t.failure.code)), "errormsg": t.failure.message, "time_total": "0.000000",
	}
	if t.at != nil {
		v["url_effective"], v["time_total"] = t.at.String(), fmt.Sprintf("%.6f", t.elapsed().Seconds())
	}
	if last := t.last; last != nil {
		v["http_code"], v["content_type"] = strconv.Itoa(last.Head.StatusCode), last.Head.Header.Get("Content-Type")
		v["remote_ip"], v["remote_port"] = last.Peer.Addr().String(), strconv.Itoa(int(last.Peer.Port()))
		v["size_download"] = strconv.Itoa(len(last.Body))
		if target, _ := t.redirect(); target != nil && !t.follow {
			v["redirect_url"] = target.String()
		}
	}
	v["response_code"] = v["http_code"]
	return v
}

func (t *transfer) expand(format string) string {
	pairs := []string{"%%", "%", `\n`, "\n", `\t`, "\t"}
	for name, value := range t.variables() {
		pairs = append(pairs, "%{"+name+"}", value)
	}
	return strings.NewReplacer(pairs...).Replace(format)
}

// checkWriteOut refuses an unknown variable before anything is sent, where curl only warns afterwards.
func checkWriteOut(format string) error {
	if strings.HasPrefix(format, "@") {
		return errors.New("option --write-out: this shell has no files; give the format itself")
	}
	known := new(transfer).variables()
	for _, rest := range strings.Split(strings.ReplaceAll(format, "%%", ""), "%{")[1:] {
		name, _, closed := strings.Cut(rest, "}")
		if _, found := known[name]; closed && !found {
			return fmt.Errorf("unknown --write-out variable: '%s'; expected %s",
				name, printable.Alternatives(slices.Sorted(maps.Keys(known))))
		}
	}
	return nil
}
