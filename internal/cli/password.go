package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/term"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/fault"
)

// longestPasswordLine, in bytes, is past any password that will be taken, and stops an endless input.
const longestPasswordLine = 4096

// newPassword asks twice at a terminal, and otherwise takes the first line of standard input.
// It is never a flag, which other users of the machine and the shell's history would see.
func (c *console) newPassword(ctx context.Context) (string, error) {
	terminal, isFile := c.in.(*os.File)
	if !isFile || !isTerminal(terminal) {
		return readPasswordLine(c.in)
	}
	password, err := c.askUnseen(ctx, terminal, fmt.Sprintf("Password (at least %d characters): ", app.ShortestPassword))
	if err != nil {
		return "", err
	}
	again, err := c.askUnseen(ctx, terminal, "The same again: ")
	if err == nil && again != password {
		return "", fault.Usage("the two passwords differ").Fix("nothing was changed; try again")
	}
	return password, err
}

func readPasswordLine(in io.Reader) (string, error) {
	line, err := bufio.NewReader(io.LimitReader(in, longestPasswordLine)).ReadString('\n')
	if err != nil && !errors.Is(err, io.EOF) {
		return "", err
	}
	const byteOrderMark = "\ufeff" // which Windows puts before a file's or a pipe's text
	password := strings.TrimPrefix(strings.TrimRight(line, "\r\n"), byteOrderMark)
	if password == "" {
		return "", fault.Usage("no password was given").Fix("run this at a terminal, which asks for it, or give it on standard input")
	}
	return password, nil
}

// askUnseen reads a line that the terminal does not show. After an interrupt, the terminal shows typing again.
func (c *console) askUnseen(ctx context.Context, terminal *os.File, prompt string) (string, error) {
	descriptor := int(terminal.Fd())
	before, err := term.GetState(descriptor)
	if err != nil {
		return "", err
	}
	fmt.Fprint(c.log, prompt)
	defer fmt.Fprintln(c.log)
	type answer struct {
		line []byte
		err  error
	}
	answers := make(chan answer, 1)
	go func() {
		line, err := term.ReadPassword(descriptor)
		answers <- answer{line, err}
	}()
	select {
	case a := <-answers:
		return string(a.line), a.err
	case <-ctx.Done():
		_ = term.Restore(descriptor, before) // nothing more can be done
		return "", ctx.Err()
	}
}
