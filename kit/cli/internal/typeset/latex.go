package typeset

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/dlpsem/dlpsem/kit"
)

const preamble = `\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,amssymb}
\setlength{\parindent}{0pt}
\newcommand{\formula}[2]{\par\medskip\textbf{#1}\par\nopagebreak{\raggedright\leftskip=4em\parindent=-2em #2\par}}
\begin{document}
`

// LaTeX writes a document in ASCII that pdflatex can set.
func LaTeX(l kit.Language) string {
	var out strings.Builder
	fmt.Fprintf(&out, "%s\\section*{%s}\n", preamble, escapeLaTeX(title(l)))
	for _, p := range parts(l) {
		fmt.Fprintf(&out, "\n\\subsection*{%s}\n", p.title)
		for _, f := range p.formulas {
			var lines []string
			for line := range strings.Lines(f.Text) {
				lines = append(lines, setLine(strings.TrimSuffix(line, "\n")))
			}
			fmt.Fprintf(&out, "\\formula{%s}{%%\n  %s}\n", escapeLaTeX(heading(f)), strings.Join(lines, "\\par\n  "))
		}
	}
	return out.String() + "\\end{document}\n"
}

const (
	italicCapitals = '𝐴'
	italicSmall    = '𝑎'
)

// setLine sets a line of a formula, in which —l→ is an arrow with the label l.
func setLine(line string) string {
	before, rest, _ := strings.Cut(line, "—")
	label, after, ok := strings.Cut(rest, "→")
	if !ok || strings.ContainsRune(label, '—') {
		return escapeLaTeX(variables(line))
	}
	return setLine(before) + `\ensuremath{\xrightarrow{\text{` + setLine(label) + `}}}` + setLine(after)
}

// variables makes a variable of each Latin letter that stands alone, the article
// aside, and an index of a digit after it.
func variables(line string) string {
	around := []rune(" " + line + "    ")
	out := []rune(line)
	for i, r := range out {
		next := around[i+2:]
		article := r == 'a' && around[i] == ' ' && next[0] == ' ' && isLatin(next[1]) && isLatin(next[2]) && isLatin(next[3])
		switch {
		case '0' <= r && r <= '9' && i > 0 && out[i-1] >= italicCapitals:
			out[i] = '₀' + r - '0'
		case isLatin(around[i]) || isLatin(next[0]) || around[i] == '\'' || article:
		case 'A' <= r && r <= 'Z':
			out[i] = italicCapitals + r - 'A'
		case 'a' <= r && r <= 'z':
			out[i] = italicSmall + r - 'a'
		}
	}
	return string(out)
}

func isLatin(r rune) bool { return r < unicode.MaxASCII && unicode.IsLetter(r) }

// mathematics pairs characters with what writes them in math mode.
const mathematics = `
\ \backslash  { \{  } \}  ^ \hat{}  ~ \sim  < <  > >  | |  " ''  * \ast  - -  + +  = =  [ [  ] ]
α \alpha  β \beta  γ \gamma  δ \delta  ε \varepsilon  ζ \zeta  η \eta  θ \theta  ι \iota  κ \kappa  λ \lambda
μ \mu  ν \nu  ξ \xi  π \pi  ρ \rho  σ \sigma  τ \tau  υ \upsilon  φ \varphi  χ \chi  ψ \psi  ω \omega
Γ \Gamma  Δ \Delta  Θ \Theta  Λ \Lambda  Ξ \Xi  Π \Pi  Σ \Sigma  Φ \Phi  Ψ \Psi  Ω \Omega
⟨ \langle  ⟩ \rangle  ⟦ [\![  ⟧ ]\!]  ⌊ \lfloor  ⌋ \rfloor  ⌈ \lceil  ⌉ \rceil
→ \rightarrow  ← \leftarrow  ↦ \mapsto  ⇒ \Rightarrow  ⇐ \Leftarrow  ⇔ \Leftrightarrow  ⟶ \longrightarrow  ↑ \uparrow  ↓ \downarrow  ↛ \nrightarrow
□ \Box  √ \surd  ▷ \triangleright  ◁ \triangleleft  ‖ \|  ∥ \parallel  ∘ \circ  · \cdot  × \times  ⊕ \oplus  ⊗ \otimes  • \bullet
∈ \in  ∉ \notin  ∪ \cup  ∩ \cap  ⊆ \subseteq  ⊂ \subset  ∖ \setminus  ∅ \emptyset  ⊎ \uplus  ⋃ \bigcup
≠ \neq  ≤ \leq  ≥ \geq  ≡ \equiv  ≈ \approx  ∧ \wedge  ∨ \vee  ¬ \neg  ∀ \forall  ∃ \exists  ⊥ \bot  ⊤ \top  ⊢ \vdash
↾ \upharpoonright  … \ldots  ⋯ \cdots  − -  ∞ \infty  † \dagger  ′ {}'  ″ {}''  ‴ {}'''  ─ -  — -  – -
ℬ \mathcal{B}  ℰ \mathcal{E}  ℱ \mathcal{F}  ℋ \mathcal{H}  ℐ \mathcal{I}  ℒ \mathcal{L}  ℳ \mathcal{M}  ℛ \mathcal{R}
ᵢ {}_i  ⱼ {}_j  ₖ {}_k  ₘ {}_m  ₙ {}_n  ₊ {}_+  ₋ {}_-  ¹ {}^1  ² {}^2  ⁿ {}^n
`

// escapeLaTeX writes text so that none of it is read as a command. A character
// with no known symbol is written as its code point.
func escapeLaTeX(text string) string {
	var out strings.Builder
	previous := ' '
	for _, r := range text {
		switch symbol := symbolOf(r); {
		case r == '-' && isLatin(previous):
			out.WriteString("-{}")
		case symbol != "":
			out.WriteString(`\ensuremath{` + symbol + `}`)
		case strings.ContainsRune("#$%&_", r):
			out.WriteString(`\` + string(r))
		case r == '`':
			out.WriteString("{`}") // or !` would be a ligature
		case unicode.IsSpace(r) && previous == ' ':
			out.WriteString(`\ `)
		case unicode.IsSpace(r):
			out.WriteByte(' ')
		case ' ' < r && r < unicode.MaxASCII:
			out.WriteRune(r)
		default:
			fmt.Fprintf(&out, `\texttt{U+%04X}`, r)
		}
		previous = r
	}
	return out.String()
}

func symbolOf(r rune) string {
	switch {
	case '₀' <= r && r <= '₉':
		return "{}_" + string('0'+r-'₀')
	case '𝒜' <= r && r <= '𝒵':
		return `\mathcal{` + string('A'+r-'𝒜') + `}`
	case italicCapitals <= r && r < italicCapitals+26:
		return string('A' + r - italicCapitals)
	case italicSmall <= r && r < italicSmall+26:
		return string('a' + r - italicSmall)
	}
	fields := strings.Fields(mathematics)
	for i := 0; i < len(fields); i += 2 {
		if fields[i] == string(r) {
			return fields[i+1]
		}
	}
	return ""
}
