package webpage

import "slices"

var (
	traceStyles  = []string{"base.css", "trace.css"}
	traceScripts = []string{
		"util.js", "model.js", "lanes.js", "diagram.js", "step.js", "bytes.js", "states.js", "viewer.js", "controls.js",
	}
)

// File is the page that holds its own trace.
var File = Page{
	styles:  traceStyles,
	scripts: slices.Concat(traceScripts, []string{"file.js"}),
	allowed: "connect-src 'none'",
}
