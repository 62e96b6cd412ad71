// Package storetest has only tests: those of a whole phone's saved networks, when there are many and when the
// program is killed.
package storetest
