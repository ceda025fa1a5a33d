package circuit

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ammon/ammon/inhibition"
	"github.com/ammon/ammon/internal/params"
	"github.com/ammon/ammon/layers"
	"github.com/ammon/ammon/plasticity"

	"github.com/ammon/ammon/internal/testenv"
)

// kindKeys returns the header of each table that chooses a kind.
func kindKeys() (keys []string) {
	var kinds params.Kinds
	for _, k := range builtInKinds() {
		kinds = append(kinds, k.kind)
	}
	for table, names := range map[string][]string{
		"layers": params.KeysOf[layers.Layer](kinds), "layers.inhibition": params.KeysOf[inhibition.Inhibition](kinds),
		"projections.rule": params.KeysOf[plasticity.Rule](kinds), "patterns": params.KeysOf[layers.Patterns](kinds), "readouts": params.KeysOf[readoutTable](kinds),
	} {
		for _, name := range names {
			keys = append(keys, "["+table+"."+name+"]")
		}
	}
	return keys
}

func sources(t *testing.T, dir string) (texts []string) {
	paths, _ := filepath.Glob(filepath.Join(testenv.Root(), dir, "*.go"))
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if !strings.HasSuffix(path, "_test.go") {
			texts = append(texts, string(text))
		}
	}
	return texts
}

// Whoever adds a unit type, a wiring, an inhibition or a rule must offer it to circuit files too.
func TestCircuitFilesReachEveryPartOfTheLibrary(t *testing.T) {
	mapping := strings.Join(sources(t, "experiments/circuit"), "")
	for _, part := range [][2]string{{"layers", "Traits"}, {"layers", "FanIn"}, {"inhibition", "Activity"}, {"plasticity", "Build"}} {
		found := 0
		for _, text := range sources(t, part[0]) {
			file, err := parser.ParseFile(token.NewFileSet(), "", text, 0)
			if err != nil {
				t.Fatal(err)
			}
			for _, declaration := range file.Decls {
				method, ok := declaration.(*ast.FuncDecl)
				if !ok || method.Recv == nil || method.Name.Name != part[1] {
					continue
				}
				if receiver, ok := method.Recv.List[0].Type.(*ast.Ident); ok && receiver.IsExported() {
					found++
					if name := part[0] + "." + receiver.Name; !strings.Contains(mapping, name) && !strings.Contains(mapping, part[0]+".Read"+receiver.Name) {
						t.Errorf("no circuit file can use %s", name)
					}
				}
			}
		}
		if found < 4 {
			t.Errorf("found only %d types with %v", found, part)
		}
	}
}
