package webpage

import "slices"

var (
	traceStyles  = []string{"base.css", "trace.css"}
	traceScripts = []string{
		"bidi.js", "util.js", "address.js", "links.js", "model.js", "search.js", "finder.js", "lanes.js", "diagram.js",
		"step.js", "fields.js", "bytes.js", "states.js", "viewer.js", "keys.js", "controls.js",
	}
)

// File is the page that holds its own trace.
var File = Page{
	styles:  traceStyles,
	scripts: slices.Concat(traceScripts, []string{"file.js"}),
	allowed: "connect-src 'none'",
}
