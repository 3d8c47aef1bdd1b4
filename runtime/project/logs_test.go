package project

import (
	"strings"
	"testing"

	"takt/internal/textfile"
)

func TestMistakesInLogsAndTheArchive(t *testing.T) {
	for yaml, want := range map[string]string{
		"logs: {parts: }":                        "needs its columns",
		"logs: {parts: [a, b]}":                  "needs its columns",
		"logs: {parts: {a: }}":                   "needs a type",
		"logs: {parts: {a: string}}":             "text",
		"logs: {parts: {Time: real}}":            "every row has its Time already",
		"logs: {parts: {a: int, A: int}}":        "only in case",
		"logs: {parts: {oid: int}}":              "every row has its oid already",
		"logs: {takt_meta: {a: int}}":            "cannot begin with takt_",
		"logs: {parts: {end: int}}":              "end",
		"archive: {every: 1s}":                   "tags",
		"archive: {tags: [mem.m]}":               "unknown tag mem.m",
		"archive: {tags: [mem.n], every: 1ms}":   "every takes a time from 10ms",
		"archive: {tags: [mem.n], keep: 90}":     "as in 90d",
		"archive: {tags: [mem.n, mem.many]}":     "the limit is 10000",
		"store: {logs: {keep: 1s, size: 100MB}}": "from 1min to 36500d",
	} {
		_, err := Load(textfile.Folder{File: "memory: {n: {type: int}, many: {type: int, count: 10000}}\n" + yaml}, nil)
		if err == nil || !strings.HasPrefix(err.Error(), "takt.yaml:2: ") || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%s: %v", yaml, err)
		}
	}
}

func TestOnlyAProjectWithLogsHasTheGlobalAndASignalHidesIt(t *testing.T) {
	for yaml, source := range map[string]string{
		"": `assert(rawget(_G, "logs") == nil) function scan() end`,
		"signals: {logs: {cut: mem.n}}\nlogs: {parts: {a: int}}": "function scan() logs.cut = 1 end",
	} {
		b, err := Load(textfile.Folder{File: "programs: [main.lua]\nmemory: {n: {type: int}}\n" + yaml, "main.lua": source}, nil)
		if err != nil {
			t.Fatal(err)
		}
		if warned := strings.Contains(strings.Join(b.Warnings.Lines(), ""), "no program can add rows"); warned != (yaml != "") {
			t.Errorf("%q: %v", yaml, b.Warnings)
		}
	}
}
