//go:build linux && !portable && !amd64

package exec

var chownForms = []chownForm{fchownat}
