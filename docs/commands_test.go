package docs

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// A call is one command of a shell line.
type call struct {
	at    string
	words []string
}

var (
	comment   = regexp.MustCompile(`\s+#.*`)
	separator = regexp.MustCompile(` (&&|\|\|?) |; `)
	preamble  = regexp.MustCompile(`^(\$ |sudo (-u \w+ )?|\w+=\S* |bin/)*`)
)

// calls returns the commands in all shell blocks, sessions and inline code.
func calls(t *testing.T) (all []call) {
	for _, s := range everywhere(t, func(p page) []snippet { return append(inlineCode(p), p.blocksIn("sh", "console")...) }) {
		for _, line := range s.lines() {
			if s.language == "console" && !strings.HasPrefix(line, "$ ") {
				continue
			}
			for _, command := range separator.Split(comment.ReplaceAllString(line, ""), -1) {
				if words := strings.Fields(preamble.ReplaceAllString(command, "")); len(words) > 0 {
					all = append(all, call{s.at, words})
				}
			}
		}
	}
	return all
}

func callsOf(t *testing.T, program string) []call {
	found := slices.DeleteFunc(calls(t), func(c call) bool { return c.words[0] != program || len(c.words) == 1 })
	if len(found) == 0 {
		t.Fatalf("no page calls %s", program)
	}
	return found
}

// flags tell for each name whether it takes a value.
type flags map[string]bool

var (
	commandInHelp = regexp.MustCompile(`(?m)^  ([a-z]+)  +[A-Z]`)
	flagInHelp    = regexp.MustCompile(`(?m)^ +(?:(-\w), )?(--[\w-]+)( \S)?`)
	flagWord      = regexp.MustCompile(`^--?[a-zA-Z][\w-]*`)
)

// commandLine learns each command's flags from the help. Those of takt itself are under "".
func commandLine(t *testing.T) map[string]flags {
	help := func(args ...string) string {
		out, err := takt(t, append(args, "--help")...).Output()
		if err != nil {
			t.Fatal(args, err)
		}
		return string(out)
	}
	commands := map[string]flags{"": flagsIn(help())}
	for _, m := range commandInHelp.FindAllStringSubmatch(help(), -1) {
		own := help(m[1])
		for _, sub := range commandInHelp.FindAllStringSubmatch(own, -1) {
			own += help(m[1], sub[1])
		}
		commands[m[1]] = flagsIn(own)
	}
	return commands
}

func flagsIn(help string) flags {
	found := flags{}
	for _, m := range flagInHelp.FindAllStringSubmatch(help, -1) {
		found[m[1]], found[m[2]] = m[3] != "", m[3] != ""
	}
	delete(found, "")
	return found
}

// commandOf returns the first word that is no flag, nor a flag's value.
func commandOf(args []string, global flags) string {
	for i := 0; i < len(args); i++ {
		if global[args[i]] {
			i++
		} else if !flagWord.MatchString(args[i]) {
			return args[i]
		}
	}
	return ""
}

func TestCommandsAndFlagsExist(t *testing.T) {
	commands := commandLine(t)
	for _, c := range callsOf(t, "takt") {
		name := commandOf(c.words[1:], commands[""])
		if commands[name] == nil {
			t.Errorf("%s: takt has no command %q", c.at, name)
			continue
		}
		for _, word := range c.words {
			if _, has := commands[name][flagWord.FindString(word)]; !has && flagWord.MatchString(word) {
				t.Errorf("%s: takt %s has no flag %s", c.at, name, word)
			}
		}
	}
}

func TestFlagsThatStandAloneBelongToSomeCommand(t *testing.T) {
	known := map[string]bool{}
	for _, flags := range commandLine(t) {
		for name := range flags {
			known[name] = true
		}
	}
	for _, c := range calls(t) {
		if name := flagWord.FindString(c.words[0]); strings.HasPrefix(name, "--") && !known[name] {
			t.Errorf("%s: no command has the flag %s", c.at, name)
		}
	}
}

func TestOperationListsEveryCommand(t *testing.T) {
	text := readFile(t, "operation.md")
	for name := range commandLine(t) {
		if name != "" && name != "help" && !regexp.MustCompile("(?m)^\\| [^|]*`(takt )?"+name+"[ `]").MatchString(text) {
			t.Errorf("the table in operation.md lacks takt %s", name)
		}
	}
}

func TestMakeTargetsExist(t *testing.T) {
	makefile := "\n" + readFile(t, "../Makefile")
	for _, c := range callsOf(t, "make") {
		for _, word := range c.words[1:] {
			if variable, _, assigns := strings.Cut(word, "="); assigns && !strings.Contains(makefile, "$("+variable+")") {
				t.Errorf("%s: the Makefile does not use %s", c.at, variable)
			} else if !assigns && !strings.Contains(makefile, "\n"+word+":") {
				t.Errorf("%s: the Makefile has no target %s", c.at, word)
			}
		}
	}
}

func TestGoTestCommandsNameRealTests(t *testing.T) {
	for _, c := range callsOf(t, "go") {
		folder := slices.IndexFunc(c.words, func(word string) bool { return strings.HasPrefix(word, "./") && !strings.HasSuffix(word, "...") })
		if c.words[1] != "test" || folder < 0 {
			continue
		}
		pattern := ""
		if i := slices.Index(c.words, "-run"); i > 0 {
			pattern, _, _ = strings.Cut(strings.Trim(c.words[i+1], `'"`), "/")
		}
		if !slices.ContainsFunc(testNames("../"+c.words[folder]), regexp.MustCompile(pattern).MatchString) && pattern != "^$" {
			t.Errorf("%s: %s has no test that matches %q", c.at, c.words[folder], pattern)
		}
	}
}

func testNames(folder string) (names []string) {
	files, _ := filepath.Glob(filepath.Join(folder, "*_test.go"))
	for _, file := range files {
		source, _ := os.ReadFile(file) // it has just been listed
		for _, m := range regexp.MustCompile(`(?m)^func ((Test|Fuzz)\w+)`).FindAllSubmatch(source, -1) {
			names = append(names, string(m[1]))
		}
	}
	return names
}

func TestCommandsOnAnExampleNameItsTags(t *testing.T) {
	tagName := regexp.MustCompile(`^\w+(\.\w+)+$`)
	for _, c := range callsOf(t, "takt") {
		if c.words[1] != "-C" || !strings.HasPrefix(c.words[2], "examples/") {
			continue
		}
		tags, err := takt(t, "-C", "../"+c.words[2], "tags").CombinedOutput()
		for _, word := range c.words[3:] {
			if err != nil || tagName.MatchString(word) && !strings.Contains(string(tags), "\n"+word+" ") {
				t.Errorf("%s: %s has no tag %s; %v", c.at, c.words[2], word, err)
			}
		}
	}
}
