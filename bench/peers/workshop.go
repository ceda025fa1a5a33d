package main

import (
	"embed"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"
)

//go:embed programs
var programs embed.FS

// workshop builds and runs programs in a scratch folder.
type workshop struct{ dir string }

// figures are the numbers that a program printed.
type figures [3]float64

// run times a program, and returns the numbers that the groups of pattern find in its output.
func (w workshop) run(pattern, program string, args ...string) (result, figures, error) {
	cmd := exec.Command(program, args...)
	cmd.Env = append(os.Environ(), "TMPDIR="+w.dir)
	start := time.Now()
	output, err := cmd.CombinedOutput()
	r := result{seconds: time.Since(start).Seconds()}
	match := regexp.MustCompile(pattern).FindStringSubmatch(string(output))
	if err != nil || match == nil {
		return r, figures{}, fmt.Errorf("%s gave no result (%v):\n%s", program, err, output)
	}
	var found figures
	for i, text := range match[1:] {
		if found[i], err = strconv.ParseFloat(text, 64); err != nil {
			break
		}
	}
	return r, found, err
}

// build runs a compiler, unless its product is there already.
func (w workshop) build(product, compiler string, args ...string) error {
	if _, err := os.Stat(product); err == nil {
		return nil
	}
	_, _, err := w.run("", compiler, args...)
	return err
}

func (w workshop) unpack(name string) (string, error) {
	path := filepath.Join(w.dir, name)
	source, err := programs.ReadFile("programs/" + name)
	if err != nil {
		return "", err
	}
	return path, os.WriteFile(path, source, 0o644)
}

func (w workshop) runC(name, define, pattern string, args ...string) (result, figures, error) {
	if _, err := exec.LookPath("gcc"); err != nil {
		return result{}, figures{}, unavailable("gcc is missing; on Debian, apt-get install gcc")
	}
	source, err := w.unpack(name)
	binary := source + define + ".out"
	if err == nil {
		err = w.build(binary, "gcc", append(strings.Fields("-O3 -march=native -ffast-math "+define), source, "-lm", "-o", binary)...)
	}
	if err != nil {
		return result{}, figures{}, err
	}
	return w.run(pattern, binary, args...)
}

// runBrian runs a script that reports its own time, without that of compiling.
func (w workshop) runBrian(name, pattern string, args ...string) (figures, error) {
	for _, python := range []string{"/usr/bin/python3", "python3"} {
		if exec.Command(python, "-c", "import brian2").Run() != nil {
			continue
		}
		script, err := w.unpack(name)
		if err != nil {
			return figures{}, err
		}
		_, found, err := w.run(pattern, python, append([]string{script}, args...)...)
		return found, err
	}
	return figures{}, unavailable("Brian2 is missing; on Debian, apt-get install python3-brian g++ make")
}
