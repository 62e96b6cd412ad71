package webpage

import "slices"

var (
	mapParts   = []string{"map.html"}
	mapStyles  = slices.Concat(traceStyles, []string{"map.css"})
	mapScripts = slices.Concat(traceScripts, []string{"map.js", "panel.js", "live.js"})
)

// Live is the page that follows a world behind a server.
var Live = Page{
	parts:   mapParts,
	styles:  mapStyles,
	scripts: slices.Concat(mapScripts, []string{"served.js"}),
	allowed: "connect-src 'self'",
}
