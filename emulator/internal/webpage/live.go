package webpage

import "slices"

var (
	mapParts   = []string{"map.html"}
	mapStyles  = slices.Concat(traceStyles, []string{"map.css", "panel.css"})
	mapScripts = slices.Concat(traceScripts, []string{
		"update.js", "words.js", "camera.js", "piles.js", "labels.js", "gestures.js", "ground.js", "map.js",
		"devices.js", "chart.js", "networks.js", "join.js", "panel.js", "traces.js", "live.js",
	})
)

// Live is the page that follows a world behind a server.
var Live = Page{
	parts:   mapParts,
	styles:  mapStyles,
	scripts: slices.Concat(mapScripts, []string{"served.js"}),
	allowed: "connect-src 'self'",
}
