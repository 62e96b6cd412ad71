// Package leaktest checks that what comes and goes in a world leaves nothing behind. It measures the whole heap, so
// it is a program of its own, and none of its tests is parallel.
//
// To see where the kept memory was allocated, and to play the cycles that take hundreds of rounds to settle:
//
//	go test ./emulator/internal/leaktest -run Nothing/NAME -memprofilerate 1
//	go test ./emulator/internal/leaktest -rounds 300 -timeout 1h
package leaktest
