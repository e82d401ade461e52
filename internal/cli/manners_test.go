package cli_test

import (
	"bufio"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"github.com/dustmap-operator/dustmap/internal/base/fault"
	"github.com/dustmap-operator/dustmap/internal/cli"
)

func TestMisuseIsBadInput(t *testing.T) {
	for line, want := range map[string]string{
		"qurey": `did you mean "query"`, "--verbose": "unknown flag", "help nothing": "unknown command", "completion csh": "unknown command",
		"completion bash more": "unknown command", "version 2": "unknown command", "export": "give one map", "query": "give a map",
	} {
		out, _, err := execute(t, strings.Fields(line)...)
		if !fault.IsInput(err) || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "--help") || out != "" {
			t.Errorf("%s: got %q and %v", line, out, err)
		}
	}
}

func TestEveryCommandHasAnExample(t *testing.T) {
	for _, cmd := range cli.New().Commands() {
		if name := cmd.Name(); !cmd.Hidden && name != "help" && name != "completion" {
			if help := succeed(t, "help", name); !strings.Contains(help, "Examples:\n  dustmap "+name) {
				t.Errorf("the help of %s is\n%s", name, help)
			}
		}
	}
}

func TestVersionAndCompletion(t *testing.T) {
	if command, flag := succeed(t, "version"), succeed(t, "--version"); command != flag || !strings.HasPrefix(flag, "dustmap ") {
		t.Errorf("got %q and %q", command, flag)
	}
	for line, want := range map[string]string{
		"__complete qu": "query\t", "__complete query --distance-unit k": "pc\nkpc\n", "__complete fit --kernel M": "\nMatern32\n",
		"__complete simulate --field C": "Galaxy\nClouds\n",
	} {
		if got := succeed(t, strings.Fields(line)...); !strings.Contains(got, want) {
			t.Errorf("%s: got %q", line, got)
		}
	}
	script := runProgram(t, exec.CommandContext(t.Context(), install(t), "completion", "bash"))
	if !strings.Contains(script, "__start_dustmap") {
		t.Errorf("got %q", script)
	}
}

func TestErrorsStayText(t *testing.T) {
	cmd := exec.CommandContext(t.Context(), install(t), "query", exampleMap, "no\x1b[31msuch\r.csv")
	out, _ := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != fault.ExitBadInput || strings.ContainsAny(string(out), "\x1b\r") || !strings.Contains(string(out), `no\x1b[31msuch`) {
		t.Errorf("got %v and %q", cmd.ProcessState, out)
	}
}

// startWriting starts a query that has far more to write than its pipe holds.
func startWriting(t *testing.T) (cmd *exec.Cmd, closePipe func() error, stderr *strings.Builder) {
	t.Helper()
	cmd = exec.CommandContext(t.Context(), install(t), "query", exampleMap, "--l=0", "--b=0", "--sightline", "--step=0.01")
	stderr = new(strings.Builder)
	cmd.Stderr = stderr
	pipe, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err == nil {
		_, err = bufio.NewReader(pipe).ReadString('\n')
	}
	if err != nil {
		t.Fatal(err)
	}
	return cmd, pipe.Close, stderr
}

func TestAClosedPipeEndsTheCommandInSilence(t *testing.T) {
	cmd, closePipe, stderr := startWriting(t)
	if err := closePipe(); err != nil {
		t.Fatal(err)
	}
	if err := cmd.Wait(); cmd.ProcessState.Sys().(syscall.WaitStatus).Signal() != syscall.SIGPIPE || stderr.Len() > 0 {
		t.Errorf("got %v and %q", err, stderr)
	}
}

func TestCtrlCEndsACommandThatWaitsOnAPipe(t *testing.T) {
	cmd, _, stderr := startWriting(t)
	if err := cmd.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != fault.ExitFailure || stderr.String() != "dustmap: interrupted\n" {
		t.Errorf("got %v and %q", err, stderr)
	}
}
