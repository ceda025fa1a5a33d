package circuit

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/testenv"
)

func TestThePageOnEquationsIsTrueOfItsExamples(t *testing.T) {
	page, err := os.ReadFile(filepath.Join(testenv.Root(), "docs", "equations.md"))
	if err != nil {
		t.Fatal(err)
	}
	var examples []string
	for _, block := range regexp.MustCompile("(?s)```toml\nexperiment = \"circuit\"\n(.*?)```").FindAllSubmatch(page, -1) {
		examples = append(examples, string(block[1]))
	}
	if blocks := strings.Count(string(page), "```toml"); len(examples) != 3 || blocks != 3 {
		t.Fatalf("the page has %d examples, and this tests 3", blocks)
	}

	between(t, "the first neuron's rate", summary(t, examples[0]).Mean("rate_hz"), 33.5, 34.5)
	_, message, _ := strings.Cut(refusal(t, strings.Replace(examples[0], "**", "^", 1)).Error(), ", line")
	if !strings.Contains(string(page), "cells.toml, line"+message) {
		t.Errorf("the page lacks the message %s", message)
	}

	cells := summary(t, examples[1]).Where("layer", "cells")
	between(t, "the gain from four times the input", cells.Where("phase", "fast").Mean("rate_hz")/cells.Where("phase", "slow").Mean("rate_hz"), 1.1, 2)

	dir := t.TempDir()
	runOnce(t, experiments.Job{Dir: dir}, examples[2])
	synapses, sums := arrays(t, filepath.Join(dir, "learnt.collaterals.npz"), "source", "target", "weight"), map[bool]float64{}
	for k, w := range synapses[2].Data {
		sums[int(synapses[1].Data[k]-synapses[0].Data[k]+40)%40 <= 5] += w
	}
	between(t, "forward over backward weights", sums[true]/sums[false], 2, 100)
}
