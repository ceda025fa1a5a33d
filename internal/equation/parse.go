package equation

import (
	"slices"
	"strconv"
	"strings"
)

// ParseExpression parses the text under a key. If that is blank, the expression is nil.
func ParseExpression(key, text string) (*Expression, error) {
	p, err := newParser(key, text, true)
	if err != nil || p.next().kind == endToken {
		return nil, err
	}
	e := p.expression()
	if p.next().kind != endToken {
		p.unexpected()
	}
	return e, p.err
}

// ParseStatements parses statements that are parted by semicolons or lines.
func ParseStatements(key, text string) ([]Statement, error) {
	return parseLines(key, text, (*parser).statement)
}

// ParseModel parses declarations, one a line.
func ParseModel(key, text string) ([]Declaration, error) {
	model, err := parseLines(key, text, (*parser).declaration)
	if err == nil && len(model) > MaxNames {
		err = model[MaxNames].Errorf("this is past the limit of %d names; use fewer", MaxNames)
	}
	return model, err
}

func parseLines[Line any](key, text string, line func(*parser) Line) (lines []Line, err error) {
	p, err := newParser(key, text, false)
	if err != nil {
		return nil, err
	}
	for p.next().kind != endToken {
		if p.next().kind == separatorToken {
			p.take()
			continue
		}
		if lines = append(lines, line(p)); p.next().kind > separatorToken {
			p.unexpected()
		}
	}
	return lines, p.err
}

// parser reads tokens by recursive descent. After an error it sees only the end of the text.
type parser struct {
	tokens []token // those that are left
	depth  int
	err    error
}

func newParser(key, text string, oneExpression bool) (*parser, error) {
	tokens, err := tokenise(key, text, oneExpression)
	return &parser{tokens: tokens}, err
}

func (p *parser) next() token { return p.tokens[0] }

func (p *parser) take() token {
	t := p.next()
	if t.kind != endToken {
		p.tokens = p.tokens[1:]
	}
	return t
}

// accept takes the next token if it is one of these.
func (p *parser) accept(texts ...string) (token, bool) {
	if slices.Contains(texts, p.next().text) {
		return p.take(), true
	}
	return p.next(), false
}

func (p *parser) fail(at Place, format string, args ...any) {
	if p.err == nil {
		p.err, p.tokens = at.Errorf(format, args...), p.tokens[len(p.tokens)-1:]
	}
}

// unexpected reports a token that follows a complete expression.
func (p *parser) unexpected() {
	switch t := p.next(); {
	case isUnit(t.text):
		p.fail(t.at, "%s", unitRemedy(t.text))
	case t.text == "=":
		p.fail(t.at, "= is out of place; compare with ==, or start a new line")
	case t.text == ")":
		p.fail(t.at, "this bracket closes none; remove it")
	case t.text == ":":
		p.fail(t.at, "only a line of a model takes a colon; remove it and what follows")
	case t.text == "unless", t.text == "refractory", t.text == "(" && p.tokens[1].text == "unless":
		p.fail(t.at, "end the line with a colon and no brackets, as in dv/dt = EXPR : unless refractory")
	case t.text == "if":
		p.fail(t.at, "there is no if; write where(test, a, b)")
	case t.text == ",":
		p.fail(t.at, "a comma is out of place; write decimals with a point, and part statements with ;")
	default:
		p.fail(t.at, "an operator is missing before %v; write a product with *", t)
	}
}

// firstOfLine takes the token that starts a declaration or a statement.
func (p *parser) firstOfLine() token {
	t, isOperator := p.accept("+", "-", "*", "/")
	if isOperator {
		p.fail(t.at, "a line cannot start with an operator; put brackets round an expression that takes several lines")
	}
	return p.take()
}

func (p *parser) statement() Statement {
	name := p.firstOfLine()
	operator, ok := p.accept("=", "+=", "-=", "*=", "/=")
	if name.kind != nameToken || !ok {
		p.fail(operator.at, "a statement is a variable, then =, +=, -=, *= or /=, and an expression")
	}
	value := p.expression()
	if ok && operator.text != "=" {
		value = &Expression{at: operator.at, operator: operator.text[:1], operands: []*Expression{{at: name.at, name: name.text}, value}}
	}
	return Statement{name.at, name.text, value}
}

func (p *parser) declaration() Declaration {
	const forms = "write dx/dt = EXPR, x = EXPR, x : state or x : input, with any factor on the right"
	name := p.firstOfLine()
	d := Declaration{Place: name.at, Name: name.text, Kind: Shorthand}
	if _, divided := p.accept("/"); divided {
		variable, isDerivative := strings.CutPrefix(name.text, "d")
		if d.Name, d.Kind = variable, Differential; !isDerivative || p.take().text != "dt" {
			p.fail(name.at, forms)
		}
	}
	if name.kind != nameToken || !isName(d.Name) {
		p.fail(name.at, forms)
	}
	if t, ok := p.accept("="); ok {
		d.Value = p.expression()
	} else if d.Kind == Differential || t.text != ":" {
		p.fail(t.at, forms)
	}
	if _, ok := p.accept(":"); ok {
		p.flags(&d)
	}
	return d
}

// flags reads what follows the colon of a declaration.
func (p *parser) flags(d *Declaration) {
	at, words := p.next().at, []string{}
	for p.next().kind > separatorToken {
		words = append(words, p.take().text)
	}
	switch flag := strings.Join(words, " "); {
	case d.Kind == Differential && flag == "unless refractory":
		d.UnlessRefractory = true
	case d.Value == nil && flag == "state":
		d.Kind = State
	case d.Value == nil && flag == "input":
		d.Kind = Input
	case d.Value != nil && d.Kind == Shorthand && flag == "constant":
		d.Kind = Constant
	default:
		allowed := "constant"
		if d.Kind == Differential {
			allowed = "unless refractory, with no brackets,"
		} else if d.Value == nil {
			allowed = "state or input"
		}
		p.fail(at, "only %s may follow this colon. There are no units: times are in seconds, and all else is in units of your choice", allowed)
	}
}

// isName reports whether a part may declare a name.
func isName(name string) bool {
	return name != "" && !isDigit(name, 0) && !strings.ContainsFunc(name, func(r rune) bool { return !isNamePart(r) })
}

// The methods from here on follow Python's precedence, from the loosest.

func (p *parser) expression() *Expression {
	return p.leftToRight(func() *Expression { return p.leftToRight(p.negation, "and") }, "or")
}

func (p *parser) leftToRight(operand func() *Expression, operators ...string) *Expression {
	e := operand()
	for t, ok := p.accept(operators...); ok; t, ok = p.accept(operators...) {
		e = newOperation(t, e, operand())
	}
	return e
}

func newOperation(operator token, operands ...*Expression) *Expression {
	return &Expression{at: operator.at, operator: operator.text, operands: operands}
}

// nested parses something one level deeper.
func (p *parser) nested(parse func() *Expression) *Expression {
	defer func() { p.depth-- }()
	if p.depth++; p.depth > MaxNesting {
		p.fail(p.next().at, "this is nested beyond the limit of %d levels; name some of it as shorthands", MaxNesting)
	}
	return parse()
}

func (p *parser) negation() *Expression {
	if t, ok := p.accept("not"); ok {
		return newOperation(t, p.nested(p.negation))
	}
	return p.comparison()
}

// comparison reads a chain such as a < b < c as one expression, so that b is evaluated once.
func (p *parser) comparison() *Expression {
	first := p.sum()
	chain := &Expression{at: p.next().at, operands: []*Expression{first}}
	for {
		t, ok := p.accept("<", "<=", ">", ">=", "==", "!=")
		if !ok {
			break
		}
		chain.comparisons, chain.operands = append(chain.comparisons, t.text), append(chain.operands, p.sum())
	}
	if chain.comparisons == nil {
		return first
	}
	return chain
}

func (p *parser) sum() *Expression {
	return p.leftToRight(func() *Expression { return p.leftToRight(p.signed, "*", "/", "//", "%") }, "+", "-")
}

func (p *parser) signed() *Expression {
	if t, ok := p.accept("-", "+"); ok {
		return newOperation(t, p.nested(p.signed))
	}
	base := p.atom()
	if t, ok := p.accept("**"); ok {
		return newOperation(t, base, p.nested(p.signed))
	}
	return base
}

func (p *parser) atom() *Expression {
	t := p.take()
	e := &Expression{at: t.at}
	switch {
	case t.kind == numberToken:
		var err error
		if e.number, err = strconv.ParseFloat(strings.ReplaceAll(t.text, "_", ""), 64); err != nil {
			p.fail(t.at, "%v is not a number within range; write one such as 0.5 or 1e-3", t)
		}
	case t.kind == nameToken && !slices.Contains([]string{"and", "or", "not"}, t.text):
		bracket, called := p.accept("(")
		if !called {
			e.name = t.text
			break
		}
		for e.function = t.text; p.next().text != ")" && p.next().kind != endToken; {
			e.operands = append(e.operands, p.nested(p.expression))
			if _, more := p.accept(","); !more {
				break
			}
		}
		p.close(bracket)
	case t.text == "(":
		e = p.nested(p.expression)
		p.close(t)
	default:
		p.fail(t.at, "a number, a name or a bracket is missing before %v; add one", t)
	}
	return e
}

// close takes the bracket that closes another.
func (p *parser) close(opening token) {
	switch t, closed := p.accept(")"); {
	case closed:
	case t.kind <= separatorToken || t.text == ":" || strings.Contains(t.at.Text[opening.at.Offset:t.at.Offset], "\n"):
		p.fail(opening.at, "this bracket is not closed; add )")
	default:
		p.unexpected()
	}
}
