package part

import "github.com/ammon/ammon/internal/fault"

// KeyErrorf returns an error about one of a part's parameters, named by its key.
// Ammon adds the tables above the key and the line of the file, and exits as it
// does on any bad input. Say what is wrong and how to mend it.
func KeyErrorf(key, format string, args ...any) error { return fault.Keyf(key, format, args...) }
