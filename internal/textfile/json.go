package textfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
)

// jsonHints say what people mean by the character at which JSON stops making sense.
var jsonHints = map[byte]string{
	'/': "JSON has no comments", '#': "JSON has no comments", '`': "remove the Markdown fence", '\'': "write text in double quotes",
	'N': "NaN is not allowed", 'I': "infinity is not allowed",
}

// ExplainJSON gives a syntax error its line and its likely cause. Other errors pass as they are.
func ExplainJSON(text []byte, err error) error {
	syntax := new(json.SyntaxError)
	if !errors.As(err, &syntax) {
		return err
	} else if len(bytes.TrimSpace(text)) == 0 {
		return errors.New("it is empty")
	}
	at := min(max(int(syntax.Offset)-1, 0), len(text)-1)
	hint := jsonHints[text[at]]
	if (text[at] == ']' || text[at] == '}') && bytes.HasSuffix(bytes.TrimSpace(text[:at]), []byte(",")) {
		hint = "remove the comma before it"
	}
	if hint != "" {
		hint = "; " + hint
	}
	return fmt.Errorf("line %d is not JSON: %w%s", 1+bytes.Count(text[:at], []byte("\n")), err, hint)
}
