package execute

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/quasisep/quasisep/experiments/internal/worker"
)

const shardRole = "shard"

// PlayRole returns at once in a program that a user started. In a copy that was started
// as a worker or as a job of an array, it does that work and ends the process.
func PlayRole(solve worker.SolveFunc) { play(worker.Enter(), solve) }

// PlayRoleBeforeMain is PlayRole for the copies of a program that never calls it.
func PlayRoleBeforeMain(solve worker.SolveFunc) { play(worker.EnterBeforeMain(), solve) }

func play(role string, solve worker.SolveFunc) {
	if role != worker.Role && role != shardRole {
		return
	}
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	defer stop()
	status := make(chan int)
	go func() { // before main, this goroutine is tied to one thread, which would slow a solve
		if role == shardRole {
			status <- serveShard(ctx, os.Args[1:], os.Stderr)
			return
		}
		worker.Serve(ctx, solve)
		status <- 0
	}()
	os.Exit(<-status)
}
