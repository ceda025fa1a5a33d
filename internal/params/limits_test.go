package params

import (
	"strings"
	"testing"

	"github.com/ammon/ammon/internal/fault"
)

func TestFilesBeyondALimitAreRefused(t *testing.T) {
	many := strings.Repeat
	for _, c := range []struct{ text, want string }{
		{"\n" + many("a.", 1_900_000) + "a = 1", "line 2: a dotted key has more than 32 parts"},
		{many(`"a" . `, 100_000) + "a = 1", "more than 32 parts"},
		{"[" + many("a.", 100_000) + "a]", "more than 32 parts"},
		{"x = {" + many("a.", 100_000) + "a = 1}", "more than 32 parts"},
		{`x = """a""""` + "\n" + many("a.", 100_000) + "a = 1", "line 2: a dotted key"},
		{`x = 'a\' # it's` + "\n" + many("a.", 100_000) + "a = 1", "line 2: a dotted key"},
		{many("a", 3_800_000) + " = 1", "a key is longer than 1000 bytes"},
		{`[["` + many("a.", 100_000) + `"]]`, "a key is longer than 1000 bytes"},
		{"[[layers]]\nname = '" + many("a", 100_000) + "'", "longer than the limit of 1000 bytes"},
		{"x = " + many("[", 9000) + many("]", 9000), "nested more than 32 deep"},
		{"x = " + many("{a=", 9000) + "1" + many("}", 9000), "nested more than 32 deep"},
		{"overlaps = [" + many("1,", 1_900_000) + "]", "more than 200000 values"},
		{"layers = [" + many("{},", 30_000) + "]", "more than 20000 keys"},
		{many(" [[layers]]\n", 30_000), "more than 20000 keys"},
		{many(many("a.", 30)+"a = 1\n", 1000), "more than 20000 keys"},
	} {
		if _, err := load(c.text); !fault.IsInput(err) || !strings.Contains(err.Error(), c.want) || len(err.Error()) > 300 {
			t.Errorf("%.40q gave %.400v, want %q", c.text, err, c.want)
		}
	}
}

func TestStringsCommentsAndNumbersAreNoKeys(t *testing.T) {
	noise := strings.Repeat("a.[{=,", 50_000)
	text := "# " + noise + "\nwords = ['" + noise + `', "\"` + noise + `", '''` + "\n" + noise + "''']\n" +
		"walls = [\n" + strings.Repeat("[0.5, 0.5],\n", 30_000) + "]"
	if _, err := load(text); err != nil {
		t.Error(err)
	}
}

func TestSettingsBeyondALimitAreRefused(t *testing.T) {
	many := strings.Repeat
	for _, c := range []struct{ key, value, want string }{
		{many("a.", 60_000), "1", "longer than the limit of 1000 bytes"},
		{"gains", "{" + many("a.", 60_000) + "a = 1}", "gains: a dotted key has more than 32 parts"},
		{"walls", many("[", 60_000), "walls: lists and tables are nested"},
		{"overlaps", many("1,", 300_000), "overlaps: lists hold more than"},
	} {
		if _, err := Of(defaults()).Set(c.key, c.value, "."); !fault.IsInput(err) || !strings.Contains(err.Error(), c.want) || len(err.Error()) > 300 {
			t.Errorf("%.40q gave %.400v, want %q", c.key, err, c.want)
		}
	}
	if _, err := Of(defaults()).Set("cue.file", many("../", 40)+"rat.csv", "."); err != nil {
		t.Error(err)
	}
}
