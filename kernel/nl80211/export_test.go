package nl80211

// Policy tells the tables in testdata how wide each number is.
var Policy = policy
