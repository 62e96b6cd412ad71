// Package webpage holds the pages for a browser: plain JavaScript, joined here with no build step.
package webpage

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html"
	"io"
	"strings"
)

//go:embed assets
var assets embed.FS

// Page is a set of assets. The scripts are joined into one module, in order.
type Page struct {
	// parts are the HTML that the page has beside the trace viewer's.
	parts, styles, scripts []string
	// allowed is what the content security policy lets the script reach.
	allowed string
	// runs is what it lets run beside the scripts, after a space.
	runs string
}

// Write fills in the template. Only the title is a user's text: data is JSON that holds nothing but base64.
func (p Page) Write(out io.Writer, title string, data json.RawMessage) error {
	style, script, theme := join(p.styles...), join(p.scripts...), join("theme.js")
	policy := fmt.Sprintf("default-src 'none'; img-src data:; form-action 'none'; base-uri 'none'; %s; "+
		"style-src %s; script-src %s %s%s", p.allowed, digest(style), digest(theme), digest(script), p.runs)
	_, err := strings.NewReplacer(
		"{{.Policy}}", policy, "{{.Title}}", html.EscapeString(title), "{{.Parts}}", join(p.parts...),
		"{{.Style}}", style, "{{.Theme}}", theme, "{{.Script}}", script, "{{.Data}}", string(data),
	).WriteString(out, join("page.html"))
	return err
}

func join(names ...string) string {
	var text strings.Builder
	for _, name := range names {
		content, err := assets.ReadFile("assets/" + name)
		if err != nil {
			panic(err) // the names are constants
		}
		text.Write(content)
	}
	// A browser hashes a script after it has changed CRLF, which a checkout may have, to LF.
	return strings.ReplaceAll(text.String(), "\r\n", "\n")
}

func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}
