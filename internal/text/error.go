package text

import (
	"errors"
	"fmt"
)

// LineError is a fault at a line of a file.
type LineError struct {
	Line int
	Err  error
}

func (e *LineError) Error() string { return fmt.Sprintf("line %d: %v", e.Line, e.Err) }
func (e *LineError) Unwrap() error { return e.Err }

// Errorf returns a LineError.
func Errorf(line int, format string, args ...any) error {
	return &LineError{Line: line, Err: fmt.Errorf(format, args...)}
}

// Locate puts the name of the file before err, as "file:line: cause" if err is
// a LineError. It returns nil for nil.
func Locate(file string, err error) error {
	var at *LineError
	switch {
	case err == nil || file == "":
		return err
	case errors.As(err, &at):
		return fmt.Errorf("%s:%d: %w", file, at.Line, at.Err)
	}
	return fmt.Errorf("%s: %w", file, err)
}
