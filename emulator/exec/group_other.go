//go:build !amd64

package exec

var chownForms = []chownForm{fchownat}
