package dissect

// ibssParameters reads how long after each beacon the members of an ad-hoc network stay awake.
func ibssParameters(r *reader) string {
	return "ATIM window of " + unit("TU")(r.le("ATIM window", 2, unit("TU")))
}
