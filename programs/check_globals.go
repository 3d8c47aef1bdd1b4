package programs

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"takt/internal/diag"
	"takt/programs/internal/lua/compile"
)

// A doubt is a name or a module that is missing, in code that may never need it. Libraries that are
// written for several versions of Lua have many. It is a warning, unless loading fails over it.
type doubt struct {
	at      compile.Ref
	cause   error
	symptom string // a part of the error that it leads to
}

const maxDoubts = 1000

func (u *usage) doubt(ref compile.Ref, cause error, symptom string) {
	if len(u.doubts) < maxDoubts {
		u.doubts = append(u.doubts, doubt{ref, cause, symptom})
	}
}

func (u *usage) inLibrary(ref compile.Ref) bool { return ref.File != u.program.File }

// checkGlobals runs when all files are compiled. A global is known if the file level assigns it,
// or if functions both assign and read it; any other is most likely misspelled.
func (u *usage) checkGlobals() {
	for _, ref := range u.globals {
		if u.problems.Full() || u.inLibrary(ref) && len(u.doubts) == maxDoubts {
			continue
		}
		missing, err := u.checkGlobal(ref)
		switch {
		case err == nil:
		case u.inLibrary(ref) || u.hasFallback(ref, missing):
			u.doubt(ref, err, "'"+missing[len(missing)-1]+"' (a nil value)")
		default:
			u.report(ref, err)
		}
	}
	u.globals = nil
}

// checkGlobal returns the path up to the first name that does not exist.
func (u *usage) checkGlobal(ref compile.Ref) (missing []string, err error) {
	name := ref.Path[0]
	_, declared := u.declared[name]
	switch {
	case declared || u.assigned[name] && u.read[name]:
	case !u.builtin[name]:
		return ref.Path[:1], u.unknownGlobal(name, ref)
	case len(ref.Path) > 1 && name != "_G":
		if field := name + "." + ref.Path[1]; field == "table.unpack" && !u.assigned[field] {
			return ref.Path[:2], errors.New("there is no table.unpack; Lua 5.1 calls it unpack")
		} else if name == logsName && !u.builtin[field] && !u.assigned[field] {
			return ref.Path[:2], u.program.unknownLog(ref.Path[1])
		} else if !u.builtin[field] && !u.assigned[field] {
			return ref.Path[:2], fmt.Errorf("there is no %s%s", field, diag.Suggest(field, slices.Sorted(maps.Keys(u.builtin))))
		}
	}
	return nil, nil
}

var alternatives = regexp.MustCompile(`([\w.]+)\s+or\s+([\w.]+)`)

// hasFallback recognizes "unpack or table.unpack" and "table.pack or function". One side must be
// Lua's own, since "cuont or 0" is a misspelling like any other.
func (u *usage) hasFallback(ref compile.Ref, missing []string) bool {
	lines := strings.Split(u.program.sources[ref.File], "\n")
	if ref.Use != compile.Read || len(missing) < len(ref.Path) || ref.Line < 1 || ref.Line > len(lines) {
		return false
	}
	name := strings.Join(missing, ".")
	code, _, _ := strings.Cut(lines[ref.Line-1], "--")
	return slices.ContainsFunc(alternatives.FindAllStringSubmatch(code, -1), func(match []string) bool {
		left, right := match[1], match[2]
		return left == name && (u.builtin[right] || len(missing) > 1 && right == "function") || right == name && u.builtin[left]
	})
}

var withheld = strings.Fields(
	"io os debug package coroutine load loadstring loadfile dofile module getfenv setfenv collectgarbage gcinfo newproxy")

const notAvailable = "%s is not available: a program has no files, processes, coroutines or clock, only sys.time and sys.clock"

func (u *usage) unknownGlobal(name string, ref compile.Ref) error {
	if slices.Contains(withheld, name) {
		return fmt.Errorf(notAvailable, name)
	}
	if name == logsName && ref.Use == compile.Call && len(ref.Path) == 2 {
		return errNoLogs
	}
	if name == "arg" {
		return errors.New(`unknown global "arg"; in a function with ..., write: local arg = {n = select("#", ...), ...}`)
	}
	return fmt.Errorf("unknown global %q%s", name, cmp.Or(u.suggestGlobal(name, ref), "; declare it with local"))
}

// foreignWords are what other languages write for Lua's own words, in lower case.
var foreignWords = map[string]string{
	"true": "true", "false": "false", "nil": "nil", "null": "nil", "none": "nil", "nullptr": "nil", "undefined": "nil",
	"on": "true", "off": "false", "yes": "true", "no": "false",
	"abs": "math.abs", "min": "math.min", "max": "math.max", "sqrt": "math.sqrt", "floor": "math.floor", "ceil": "math.ceil",
	"sin": "math.sin", "cos": "math.cos", "tan": "math.tan", "exp": "math.exp", "pi": "math.pi", "str": "tostring",
}

// suggestGlobal prefers a name that differs only in case, then a word of another language, then a near name.
func (u *usage) suggestGlobal(name string, ref compile.Ref) string {
	known := slices.Concat(ref.Locals, slices.Sorted(maps.Keys(u.declared)), slices.Sorted(maps.Keys(u.builtin)))
	if ref.Use == compile.Read && len(ref.Path) == 1 {
		known = append(known, "true", "false", "nil")
	}
	word := foreignWords[strings.ToLower(name)]
	if word != "" && ref.Use != compile.Write && !slices.ContainsFunc(known, func(k string) bool { return strings.EqualFold(k, name) }) {
		return fmt.Sprintf("; did you mean %q?", word)
	}
	return diag.Suggest(name, known)
}

// reportFailure reports why the file level failed. The checker's word on the same line says more
// than the error that it led to.
func (u *usage) reportFailure(failure diag.Problem) {
	if slices.ContainsFunc(u.problems, func(p diag.Problem) bool { return p.File == failure.File && p.Line == failure.Line }) {
		return
	}
	for _, d := range u.doubts {
		if d.at.File == failure.File && d.at.Line == failure.Line && strings.Contains(failure.Message, d.symptom) {
			u.problems.Add(locate(d.cause, d.at))
			return
		}
	}
	for _, name := range withheld { // by way of _G, or of a local of the same name
		if strings.Contains(failure.Message, "'"+name+"' (a nil value)") {
			failure.Message += "; " + fmt.Sprintf(notAvailable, name)
		}
	}
	failure.Message += u.yieldedAdvice(failure.Message)
	u.problems.Add(failure)
}

// locate gives an error the place of ref, unless it has its own.
func locate(err error, ref compile.Ref) diag.Problem {
	problem := diag.Problems(err)[0]
	if problem.File == "" {
		problem.File, problem.Line = ref.File, ref.Line
	}
	return problem
}
