package main

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"syscall"
)

// interruptible returns the program's context and outputs. Ctrl-C, a request to end, a hang-up and a closed pipe all end
// the context, so that a command stops with what it has and still writes the files that were asked for.
func interruptible() (ctx context.Context, stdout, stderr io.Writer) {
	ctx, interrupt := context.WithCancel(context.Background())
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		hangUps := make(chan os.Signal, 1) // a closing terminal sends several, so none may end the program
		signal.Notify(hangUps, syscall.SIGHUP)
		go func() {
			<-hangUps
			interrupt()
		}()
	}
	// A write to a closed pipe now fails, where it would end the program. The signal itself does not say which pipe it was.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)

	requests := make(chan os.Signal, 1)
	signal.Notify(requests, os.Interrupt, syscall.SIGTERM)
	go func() {
		<-requests
		signal.Stop(requests) // a second Ctrl-C ends the program at once
		interrupt()
	}()
	return ctx, watchPipe(os.Stdout, interrupt), watchPipe(os.Stderr, interrupt)
}

// watchPipe leaves any other file as it is, so that a terminal is still known for one.
func watchPipe(file *os.File, closed func()) io.Writer {
	if info, err := file.Stat(); err != nil || info.Mode()&(fs.ModeNamedPipe|fs.ModeSocket) == 0 {
		return file
	}
	return pipe{file, closed}
}

// pipe drops what its reader no longer wants.
type pipe struct {
	file   *os.File
	closed func()
}

func (p pipe) Write(data []byte) (int, error) {
	written, err := p.file.Write(data)
	if errors.Is(err, syscall.EPIPE) {
		p.closed()
		return len(data), nil
	}
	return written, err
}
