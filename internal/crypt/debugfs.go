package crypt

import "errors"

// Failures counts the frames that a key has refused.
type Failures struct{ Replays, Integrity, Michael uint32 }

// Inspection is what a key shows of itself for debugging.
type Inspection struct {
	ID       uint8
	Material []byte
	// Received has the last packet number of each class of traffic: the 16
	// identifiers and then management frames, where the cipher tells those apart.
	Received []uint64
	Failures
}

// inspected is every key of this package.
type inspected interface{ common() *base }

func (b *base) common() *base { return b }

// CountFailure notes why a key has refused a frame, if it has.
func CountFailure(key Key, refusal error) {
	if refusal == nil {
		return
	}
	switch failures := &key.(inspected).common().failures; {
	case errors.Is(refusal, ErrReplay):
		failures.Replays++
	case errors.Is(refusal, ErrMIC):
		failures.Integrity++
	case errors.Is(refusal, ErrMichael):
		failures.Michael++
	}
}

// Inspect describes a key that [NewKey] made.
func Inspect(key Key) Inspection {
	b := key.(inspected).common()
	inspection := Inspection{ID: b.id, Material: b.material, Failures: b.failures}
	switch k := key.(type) {
	case *aeadKey:
		inspection.Received = append(k.received.byTID(), k.received[managementCounter])
	case *bipKey:
		inspection.Received = []uint64{k.received}
	case *tkipKey:
		for _, lowest := range k.lowest.byTID() {
			inspection.Received = append(inspection.Received, max(lowest, 1)-1)
		}
	}
	return inspection
}

// byTID counts data without QoS as identifier 0, as Linux does.
func (c counters) byTID() []uint64 {
	c[0] = max(c[0], c[plainDataCounter])
	return c[:plainDataCounter]
}
