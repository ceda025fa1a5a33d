package tracking

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/text"
)

// The keys of the options that choose an animal and a body part.
const (
	individualKey = "trajectory.individual"
	pointKey      = "trajectory.point"
)

// questions lists the settings that the user has still to give or to correct. They
// are collected so that one message can ask for all of them.
type questions []string

func (q *questions) ask(question string) { *q = append(*q, question) }

// askWhich asks the user to choose among several animals or body parts. The key is
// individualKey or pointKey.
func (q *questions) askWhich(key string, choices []string) {
	plural := "body parts"
	if key == individualKey {
		plural = "animals"
	}
	q.ask(fmt.Sprintf("it has several %s: set %s to one of %s", plural, key, text.List(choices)))
}

// askForAnother says that the name given for a key is not among the file's choices.
func (q *questions) askForAnother(key, given string, choices []string) {
	if len(choices) == 0 {
		q.ask(fmt.Sprintf("%s is %s, but the file names none: remove the key", key, text.Quote(given)))
	} else {
		q.ask(fmt.Sprintf("%s is %s, which the file lacks: set it to one of %s", key, text.Quote(given), text.List(choices)))
	}
}

// err returns one error that asks all the questions about a table, or nil if there
// are none.
func (q questions) err(t *table) error {
	switch len(q) {
	case 0:
		return nil
	case 1:
		return fault.Inputf("%s (%s): %s", t.path, t.format, q[0])
	}
	return fault.Inputf("%s (%s) needs more settings:\n  - %s", t.path, t.format, strings.Join(slices.Compact(slices.Clone(q)), "\n  - "))
}
