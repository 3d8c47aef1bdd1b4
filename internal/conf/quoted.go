package conf

import (
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/token"
)

// IsQuoted reports whether a single value is marked as a text, by quotes or as a block.
func (n Node) IsQuoted() bool {
	switch x := n.value.(type) {
	case *ast.LiteralNode:
		return true
	case *ast.StringNode:
		return x.Token.Type == token.SingleQuoteType || x.Token.Type == token.DoubleQuoteType
	}
	return false
}
