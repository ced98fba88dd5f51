package syntax

import (
	"io"
	"strconv"

	"github.com/dlpsem/dlpsem/term"
)

// Parser reads a source token by token, term by term or clause by clause.
// Its errors are of type *[Error].
type Parser struct {
	// OnDirective, if set, is called by [Parser.Program] for each directive as it
	// is read. It may change the dialect, for example by loading another file.
	OnDirective func(in *Object, goal Clause) error

	lexer     lexer
	ahead     []Token
	variables []Variable
	indexOf   map[string]int // into variables

	open  []construct // see terms.go
	items []Node
}

// NewParser returns a parser at the start of source. A change to the dialect
// takes effect from the next clause.
func NewParser(source *Source, dialect *Dialect) *Parser {
	return &Parser{lexer: lexer{dialect: dialect, source: source}}
}

// Peek returns the next token without consuming it.
func (p *Parser) Peek() Token { return *p.upcoming() }

// upcoming is Peek without the copy. Its result is good until the next token is read.
func (p *Parser) upcoming() *Token {
	if len(p.ahead) == 0 {
		p.ahead = append(p.ahead, p.lexer.next())
	}
	return &p.ahead[0]
}

// PeekAt returns the token that comes n tokens after the next one.
func (p *Parser) PeekAt(n int) Token {
	for len(p.ahead) <= n {
		p.ahead = append(p.ahead, p.lexer.next())
	}
	return p.ahead[n]
}

// Next consumes a token. At the end of the text it keeps returning [EOF].
func (p *Parser) Next() Token {
	token := p.Peek()
	if token.Kind != EOF {
		p.advance()
	}
	return token
}

func (p *Parser) advance() { p.ahead = p.ahead[:copy(p.ahead, p.ahead[1:])] }

// Accept consumes the next token if it [Token.Is] text.
func (p *Parser) Accept(text string) bool {
	found := p.upcoming().Is(text)
	if found {
		p.advance()
	}
	return found
}

// Expect is like Accept, but returns an error if the token is another.
func (p *Parser) Expect(text string) error {
	if p.Accept(text) {
		return nil
	}
	return p.Unexpected(strconv.Quote(text))
}

// Unexpected returns the error "expected wanted, found ..." at the next token.
func (p *Parser) Unexpected(wanted string) error {
	token := p.Peek()
	if token.Kind == InvalidToken {
		return token.Pos.Errorf("syntax error: %s", token.Text)
	}
	return token.Pos.Errorf("syntax error: expected %s, found %v", wanted, token)
}

// BeginClause starts a new scope for variables.
func (p *Parser) BeginClause() {
	for _, v := range p.variables {
		delete(p.indexOf, v.Var.Name)
	}
	p.variables = nil
}

// Variables returns the variables read since BeginClause, in order of appearance.
func (p *Parser) Variables() []Variable { return p.variables }

func (p *Parser) variable(token Token) term.Var {
	i, seen := p.indexOf[token.Text]
	if !seen || token.Text == "_" {
		if p.indexOf == nil {
			p.indexOf = map[string]int{}
		}
		if p.variables == nil {
			p.variables = make([]Variable, 0, 4)
		}
		i = len(p.variables)
		p.indexOf[token.Text] = i
		p.variables = append(p.variables, Variable{Var: term.Var{Name: token.Text, ID: i}, Pos: token.Pos})
	}
	p.variables[i].Count++
	return p.variables[i].Var
}

// SkipClause recovers from an error: it consumes tokens through the next full stop.
func (p *Parser) SkipClause() {
	for kind := p.Next().Kind; kind != EndToken && kind != EOF; {
		kind = p.Next().Kind
	}
}

// Clause reads a term and its full stop, and returns [io.EOF] at the end of the
// text. It skips a faulty clause, so that reading can go on after an error.
func (p *Parser) Clause() (Clause, error) {
	if p.Peek().Kind == EOF {
		return Clause{}, io.EOF
	}
	clause, err := p.clause()
	if err != nil {
		p.SkipClause()
	}
	return clause, err
}

// clause = term "."
func (p *Parser) clause() (Clause, error) {
	p.BeginClause()
	node, err := p.Term(1200)
	if err == nil && !p.Accept(".") {
		err = p.unexpectedAfterTerm(`an operator or "."`)
	}
	return Clause{node, p.variables}, err
}

// ParseTerm reads a source that holds one term. The full stop is optional.
func ParseTerm(source *Source, dialect *Dialect) (Clause, error) {
	p := NewParser(source, dialect)
	node, err := p.Term(1200)
	if err != nil {
		return Clause{}, err
	}
	if ended := p.Accept("."); p.Peek().Kind != EOF {
		if ended {
			return Clause{}, p.Unexpected("nothing after the full stop")
		}
		return Clause{}, p.unexpectedAfterTerm("an operator")
	}
	return Clause{node, p.variables}, nil
}
