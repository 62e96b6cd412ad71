// Package release holds the tests that keep each release's promises. It has no
// code of its own; docs/compatibility.md lists the promises.
//
// Each folder of testdata/releases was written by the script "record" from one
// released commit, and is never edited. Most of its files are lists of facts,
// one a line: "flag run --seed defaults to 1". A test observes the same kind of
// fact in today's product, and fails for each released one that is missing.
//
// The script runs these same tests inside the released commit, so they use only
// the exported API and the built program.
package release
