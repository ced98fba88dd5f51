package engine_test

import (
	"testing"

	"github.com/dlpsem/dlpsem/equiv"
	"github.com/dlpsem/dlpsem/equiv/engine"
	"github.com/dlpsem/dlpsem/equiv/equivtest"
	"github.com/dlpsem/dlpsem/lang"
	"github.com/dlpsem/dlpsem/lang/dlp"
	"github.com/dlpsem/dlpsem/lang/l3"
)

func TestEngineConformsToL3(t *testing.T) {
	language, target := engine.Add(dlp.Language())[0], l3.Calculus.Language()
	language.Grammar, language.Rules, language.Equations = dlp.Grammar3, target.Rules, target.Equations
	equivtest.Check(t, equiv.Plan{Small: 50, Random: 500}, equiv.Standard(language, lang.All()...).Only("events", "outcomes", "sound", "free", "printing"))
}
