// Package lang lists the languages that dlpsem knows. Each has a folder here.
package lang

import (
	"github.com/dlpsem/dlpsem/kit"
	"github.com/dlpsem/dlpsem/lang/a0"
	"github.com/dlpsem/dlpsem/lang/b0"
	"github.com/dlpsem/dlpsem/lang/b1"
	"github.com/dlpsem/dlpsem/lang/b2"
	"github.com/dlpsem/dlpsem/lang/cp"
	"github.com/dlpsem/dlpsem/lang/dlp"
	"github.com/dlpsem/dlpsem/lang/l0"
	"github.com/dlpsem/dlpsem/lang/l1"
	"github.com/dlpsem/dlpsem/lang/l2"
	"github.com/dlpsem/dlpsem/lang/l3"
	"github.com/dlpsem/dlpsem/lang/lo"
)

// All returns the languages, in the order of the manual.
func All() []kit.Language {
	return []kit.Language{
		a0.Calculus.Language(),
		b0.Calculus.Language(),
		b1.Calculus.Language(),
		b2.Calculus.Language(),
		l0.Calculus.Language(),
		l1.Calculus.Language(),
		cp.Language(),
		l2.Calculus.Language(),
		l3.Calculus.Language(),
		dlp.Language(),
		lo.Language(),
	}
}
