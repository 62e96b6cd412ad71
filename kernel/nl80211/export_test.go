package nl80211

import (
	"maps"
	"slices"
)

// Policy tells the tables in testdata how wide each number is.
var Policy = policy()

// Refused are the attributes of refused.go.
var Refused = slices.Sorted(maps.Keys(refused()))
