package counting

import (
	"fmt"
	"strings"

	"github.com/focount/focount/internal/logic"
	"github.com/focount/focount/internal/syntax"
)

// legend returns a comment line that ties the numbered head variables of a form to the program's own.
func (q *question) legend(form *logic.Query) string {
	if len(form.Head) == 0 {
		return ""
	}
	var written, numbered []string
	for _, v := range q.program.Head() {
		written = append(written, v.Name)
	}
	for _, v := range form.Head {
		numbered = append(numbered, v.String())
	}
	switch kind := q.program.HeadKind(); {
	case kind == syntax.Unordered && form.Head[0].Sort().IsSet():
		return fmt.Sprintf("# %s is the set of the head's %s\n", numbered[0], strings.Join(written, ", "))
	case kind == syntax.Sets && form.Unordered:
		return fmt.Sprintf("# {%s} is the head's %s\n", strings.Join(numbered, ", "), written[0])
	case kind != syntax.Unordered:
		written = q.instance.HeadNames()
	}
	return fmt.Sprintf("# %s: the head's %s\n", strings.Join(numbered, ", "), strings.Join(written, ", "))
}
