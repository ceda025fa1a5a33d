package numpy

// PynappleType returns the class of the pynapple object that the archive holds,
// such as "TsGroup" or "TsdFrame", or "" if pynapple did not write it. Early
// versions do not save the class, so there it follows from the arrays.
func (a *Archive) PynappleType() string {
	if !a.Has("start", "end") {
		return ""
	}
	if stored, err := a.ReadStored("type", 1); err == nil {
		if class, ok := stored.Vector(); ok && class.Len == 1 && class.IsText() {
			switch name := class.Text(0); name {
			case "Ts", "Tsd", "TsdFrame", "TsdTensor", "TsGroup", "IntervalSet":
				return name
			}
		}
	}
	switch {
	case a.Has("t", "index") && !a.Has("unit"):
		return "TsGroup"
	case a.Has("t", "d", "columns"):
		return "TsdFrame"
	case a.Has("t", "d") && len(a.Names) == 4:
		return "Tsd"
	case a.Has("t") && len(a.Names) == 3:
		return "Ts"
	}
	return ""
}
