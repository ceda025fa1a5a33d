package slurm

import (
	"cmp"
	"os"
	"slices"
	"strings"

	"github.com/ammon/ammon/internal/fault"
)

// The options of sbatch that matter here, from its manual.
const (
	// These would change which tasks run or where, or keep sbatch from giving a job's number at once.
	reservedLong  = "array chdir wrap wait test-only quiet help usage version"
	reservedShort = "aDWQhV"
	// These take no value, or only one that is joined to them.
	bareLong = "contiguous exclusive get-user-env hold ignore-pbs nice no-kill no-requeue oom-kill-step overcommit " +
		"oversubscribe parsable propagate reboot requeue spread-job stepmgr use-min-nodes verbose"
	bareShort = "HOsv"
)

// option is one of sbatch's options, such as "--time" or "-t", with its value.
type option struct{ name, value string }

// Check refuses options, each as it would stand after #SBATCH, that sbatch
// would not take as options or that Ammon must choose itself.
func Check(lines []string) error {
	_, err := parse(lines)
	return err
}

// Clusters returns the comma-separated clusters that a job with these options may go to, or "" for the usual one.
func Clusters(lines []string) string {
	clusters := cmp.Or(os.Getenv("SBATCH_CLUSTERS"), os.Getenv("SLURM_CLUSTERS"))
	options, _ := parse(lines) // Check has reported any error
	for _, o := range options {
		if o.name == "-M" || o.name == "--clusters" || o.name == "--cluster" {
			clusters = o.value
		}
	}
	return clusters
}

func parse(lines []string) (options []option, err error) {
	for _, line := range lines {
		words, closed := split(line)
		if !closed || len(words) == 0 || strings.ContainsAny(line, "\r\n\x00") {
			return nil, fault.Inputf("%q is no sbatch option; give one line such as --time=30, with any quotes closed", line)
		}
		for len(words) > 0 {
			word := words[0]
			if len(strings.TrimLeft(word, "-")) == 0 || word[0] != '-' { // sbatch would run a file of this name
				return nil, fault.Inputf("%q is no sbatch option; give one line such as --time=30", word)
			}
			o, needsValue := parseWord(word)
			if o.isAmong(reservedLong, reservedShort) {
				return nil, fault.Inputf("Ammon chooses the array, its folder and its command, and does the waiting; leave out %s, and see --slurm-tasks and --dry-run", word)
			}
			if words = words[1:]; needsValue && len(words) > 0 {
				o.value, words = words[0], words[1:]
			} else if needsValue {
				return nil, fault.Inputf("the sbatch option %s lacks its value; write it as in --time=30", word)
			}
			options = append(options, o)
		}
	}
	return options, nil
}

// parseWord reads a word that starts with a dash, and reports whether the next word is its value.
func parseWord(word string) (o option, needsValue bool) {
	if strings.HasPrefix(word, "--") {
		name, value, joined := strings.Cut(word, "=")
		o = option{name, value}
		return o, !joined && !o.isAmong(bareLong, "")
	}
	letters := strings.TrimLeft(word[1:], bareShort) // as in -Hp short
	if letters == "" {
		return option{name: word}, false
	}
	return option{"-" + letters[:1], letters[1:]}, len(letters) == 1 && letters != "k" // -k takes only a joined value
}

// isAmong reports whether the option is one of the letters, or one of the long names or an abbreviation of it.
func (o option) isAmong(long, letters string) bool {
	if name, ok := strings.CutPrefix(o.name, "--"); ok {
		return strings.Contains(" "+long, " "+name)
	}
	return strings.Contains(letters, o.name[1:])
}

// split cuts a line into words as sbatch does after #SBATCH: quotes hold a word
// together, a backslash takes the next character as it is, and # starts a comment.
func split(line string) (words []string, quotesClosed bool) {
	var word []byte // nil between words
	var quote byte
	for i := 0; i < len(line) && (quote != 0 || line[i] != '#'); i++ {
		switch c := line[i]; {
		case c == '\\' && i+1 < len(line):
			i++
			word = append(word, line[i])
		case quote != 0 && c == quote:
			quote = 0
		case quote == 0 && (c == '"' || c == '\''):
			quote, word = c, append([]byte{}, word...)
		case quote != 0 || c != ' ' && c != '\t':
			word = append(word, c)
		case word != nil:
			words, word = append(words, string(word)), nil
		}
	}
	if word != nil {
		words = append(words, string(word))
	}
	return words, quote == 0
}

// Line returns the line that sbatch would cut into these words after #SBATCH.
func Line(words []string) string {
	words = slices.Clone(words)
	for i, word := range words {
		if word == "" || strings.ContainsAny(word, " \t\"'#\\") {
			words[i] = `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(word) + `"`
		}
	}
	return strings.Join(words, " ")
}
