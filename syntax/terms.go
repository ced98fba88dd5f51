package syntax

// Terms are read by precedence climbing, with the unfinished constructs on a
// stack of our own:
//
//	term      = prefixOp term | term infixOp term | term postfixOp | primary
//	primary   = ["-"] number | variable | string | name
//	          | name "(" argument {"," argument} ")"
//	          | "[" argument {"," argument} ["|" argument] "]"
//	          | "(" term ")" | "{" [term] "}"
//	          | name "(" ")" | "(" ")"                        (DLP)
//	          | "accept" "(" offer {"," offer} ")"            (DLP)
//	offer     = primary [":" term(999)] ["->" term(999)]
//
// Like most Prologs we take more than ISO demands: an argument may have any
// priority, an operator may be an operand, and a prefix operator's priority
// drops to that of its place, as in X = \+ a.

import (
	"slices"

	"github.com/dlpsem/dlpsem/term"
)

type constructKind uint8

const (
	outermost constructKind = iota
	prefixOperand
	rightOperand
	parentheses
	braces
	arguments
	offers // the arguments of accept
	elements
	listTail
)

// construct is a term that waits for its next subterm.
type construct struct {
	kind       constructKind
	commaStops bool // a comma separates arguments here
	barStops   bool
	limit      int16 // the highest priority of the subterm
	priority   int16 // of the construct, once it is complete
	name       term.Atom
	offset     int
	firstItem  int // its finished subterms are Parser.items[firstItem:]
}

func (p *Parser) top() *construct { return &p.open[len(p.open)-1] }

func (p *Parser) openBracket(kind constructKind, name term.Atom, pos Pos) {
	c := construct{kind: kind, limit: 1200, name: name, offset: pos.Offset, firstItem: len(p.items)}
	c.commaStops = kind != parentheses && kind != braces
	c.barStops = kind == elements
	p.open = append(p.open, c)
}

func (p *Parser) openOperator(kind constructKind, op Op, pos Pos) {
	c := *p.top()
	op.Priority = min(op.Priority, int(c.limit))
	c.kind, c.name, c.offset, c.firstItem = kind, op.Name, pos.Offset, len(p.items)
	c.priority, c.limit = int16(op.Priority), int16(op.right())
	p.open = append(p.open, c)
}

// Term reads a term of at most this priority, and stops before the first token
// that cannot continue it. Priority 0 reads a primary, without any operator.
func (p *Parser) Term(priority int) (Node, error) {
	p.open = append(p.open[:0], construct{limit: int16(min(max(priority, 0), 1200))})
	p.items = p.items[:0]
	for {
		// A nil Term means that a construct was opened, and waits for an operand.
		node, err := p.operand()
		for nodePriority := 0; err == nil && node.Term != nil; {
			if node = p.operators(node, nodePriority); node.Term == nil {
				break
			}
			if p.top().kind == outermost {
				return node, nil
			}
			nodePriority = int(p.top().priority)
			node, err = p.deliver(node)
		}
		if err != nil {
			return Node{}, err
		}
	}
}

// operand reads a term without subterms, or opens a construct.
func (p *Parser) operand() (Node, error) {
	token := p.Peek()
	if !startsTerm(token) {
		return Node{}, p.Unexpected("a term")
	}
	p.advance()
	node := Node{Pos: token.Pos}
	switch {
	case token.Kind == NumberToken:
		node.Term = token.Number
	case token.Kind == VariableToken:
		node.Term = p.variable(token)
	case token.Kind == StringToken:
		node.Term = textTerm(token.Text, p.lexer.dialect.DoubleQuotes)
	case token.Kind == BackQuotedToken:
		node.Term = textTerm(token.Text, "codes")
	case token.Kind == NameToken:
		node.Term = p.afterName(token)
	case token.Is("["):
		p.openBracket(elements, term.Cons, token.Pos)
	case token.Is("{") && p.Accept("}"):
		token.Text = "{}"
		node.Term = p.afterName(token)
	case token.Is("{"):
		p.openBracket(braces, "{}", token.Pos)
	case p.lexer.dialect.dlp && p.Accept(")"):
		node.Term = term.Atom("()")
	default:
		p.openBracket(parentheses, "", token.Pos)
	}
	return node, nil
}

func (p *Parser) afterName(token Token) term.Term {
	name, next, dialect := term.Atom(token.Text), p.Peek(), p.lexer.dialect
	switch prefix := &dialect.opsOf(name).prefix; {
	case next.opensArguments():
		p.Next()
		if dialect.dlp && p.Accept(")") {
			return term.New(name)
		}
		kind := arguments
		if dialect.dlp && name == "accept" {
			kind = offers
		}
		p.openBracket(kind, name, token.Pos)
	case token.Is("-") && next.Kind == NumberToken && !next.Spaced:
		return negate(p.Next().Number)
	case prefix.Priority > 0 && p.top().limit > 0 && p.operandAt(0):
		p.openOperator(prefixOperand, *prefix, token.Pos)
	default:
		return name
	}
	return nil
}

func textTerm(text string, form term.Atom) term.Term {
	if form == "atom" {
		return term.Atom(text)
	}
	var items []term.Term
	for _, r := range text {
		if form == "chars" {
			items = append(items, term.Atom(r))
		} else {
			items = append(items, term.Int(r))
		}
	}
	return term.List(items...)
}

func startsTerm(t Token) bool {
	if t.Kind == PunctToken {
		return t.Text == "(" || t.Text == "[" || t.Text == "{"
	}
	return t.Kind != EOF && t.Kind != EndToken && t.Kind != InvalidToken
}

// operandAt reports whether the token n ahead starts an operand. An infix
// operator with an operand after it does not: the - in "- = a" is an atom.
func (p *Parser) operandAt(n int) bool {
	token := p.PeekAt(n)
	if token.Kind != NameToken || token.Is("!") {
		return startsTerm(token)
	}
	ops := p.lexer.dialect.opsOf(term.Atom(token.Text))
	if ops.infix.Priority == 0 || ops.prefix.Priority > 0 {
		return true
	}
	after := p.PeekAt(n + 1)
	return after.opensArguments() || !startsTerm(after)
}

// nextOps returns the operators that the next token can be.
func (p *Parser) nextOps() *opClasses {
	token, top := p.upcoming(), p.top()
	isOperator := token.Kind == NameToken && token.Text != "," && token.Text != "|" ||
		token.Is(",") && !top.commaStops || token.Is("|") && !top.barStops
	if !isOperator {
		return &noOps
	}
	return p.lexer.dialect.opsOf(term.Atom(token.Text))
}

// operators applies postfix operators to left, until an infix operator opens a
// construct or the subterm ends.
func (p *Parser) operators(left Node, priority int) Node {
	for {
		ops, top := p.nextOps(), p.top()
		if ops == &noOps {
			return left
		}
		if top.kind == offers {
			ops = offerOps(*ops, priority)
		}
		fits := func(op Op) bool {
			return op.Priority > 0 && op.Priority <= int(top.limit) && priority <= op.left()
		}
		switch {
		case fits(ops.infix) && (!fits(ops.postfix) || p.operandAt(1)):
			p.Next()
			isOffer := top.kind == offers
			p.openOperator(rightOperand, ops.infix, left.Pos)
			if isOffer {
				p.top().limit = min(p.top().limit, 999)
			}
			p.items = append(p.items, left)
			return Node{}
		case fits(ops.postfix):
			p.Next()
			left, priority = NewNode(left.Pos, ops.postfix.Name, left), ops.postfix.Priority
		default:
			return left
		}
	}
}

// offerOps returns the operators at the top of an argument of accept.
func offerOps(ops opClasses, leftPriority int) *opClasses {
	switch {
	case ops.infix.Name == ":" && leftPriority == 0:
		ops.infix = Op{1000, "xfx", ":"}
	case ops.infix.Name != "->" && ops.infix.Priority > 999:
		ops.infix = Op{}
	}
	return &ops
}

// deliver gives a subterm to the innermost construct, and returns that
// construct's term if it is now complete.
func (p *Parser) deliver(subterm Node) (Node, error) {
	c := p.top()
	p.items = append(p.items, subterm)
	closer, wanted := "", ""
	switch c.kind {
	case parentheses:
		closer, wanted = ")", `an operator or ")"`
	case braces:
		closer, wanted = "}", `an operator or "}"`
	case listTail:
		closer, wanted = "]", `"]"`
	case arguments, offers:
		if p.Accept(",") {
			return Node{}, nil
		}
		closer, wanted = ")", `"," or ")"`
	case elements:
		if p.Accept(",") {
			return Node{}, nil
		}
		if p.Accept("|") {
			c.kind = listTail
			return Node{}, nil
		}
		p.items = append(p.items, Node{Term: term.Nil, Pos: p.Peek().Pos})
		closer, wanted = "]", `",", "|" or "]"`
	}
	if closer != "" && !p.Accept(closer) {
		return Node{}, p.unexpectedAfterTerm(wanted)
	}
	node := c.build(Pos{p.lexer.source, c.offset}, p.items[c.firstItem:])
	p.items, p.open = p.items[:c.firstItem], p.open[:len(p.open)-1]
	return node, nil
}

func (c *construct) build(pos Pos, items []Node) Node {
	switch c.kind {
	case parentheses:
		return items[0]
	case elements, listTail:
		list := items[len(items)-1]
		for _, item := range slices.Backward(items[:len(items)-1]) {
			list = NewNode(item.Pos, term.Cons, item, list)
		}
		list.Pos = pos
		return list
	}
	return NewNode(pos, c.name, slices.Clone(items)...)
}

func (p *Parser) unexpectedAfterTerm(wanted string) error {
	if token := p.Peek(); token.Kind == NameToken && p.nextOps().infix.Priority > 0 {
		return token.Pos.Errorf("syntax error: the priority of %v clashes with an operator before it: add brackets", token)
	}
	return p.Unexpected(wanted)
}
