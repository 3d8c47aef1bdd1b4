package main

import (
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"takt/internal/scripttest"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"takt": main, "takt-core": main}) }

func TestScripts(t *testing.T) {
	examples, _ := filepath.Abs("../../examples")
	params := scripttest.Params("EXAMPLES=" + examples)
	params.Cmds["slave"] = serveSlave
	params.Cmds["hold"], params.Cmds["renew"] = hold, renew
	testscript.Run(t, params)
}
