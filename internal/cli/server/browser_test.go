package server_test

import (
	"bufio"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/dustmap-operator/dustmap/internal/base/testenv"
)

// browser drives a tab of Chromium by its DevTools protocol, so that clicks and keys are real ones. The
// few calls that it needs do not repay the minutes that a library for the protocol takes to build and lint.
type browser struct {
	t       *testing.T
	send    *os.File
	receive *bufio.Reader
	session string
	calls   int
}

type object = map[string]any

func newBrowser(t *testing.T) *browser {
	t.Helper()
	args := []string{
		"--remote-debugging-pipe", "--user-data-dir=" + t.TempDir(), "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
		"--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking", "--disable-component-update",
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // Chromium does not start as root with one
	}
	cmd := exec.CommandContext(t.Context(), testenv.Command(t, "chromium"), args...)
	itsInput, send, err := os.Pipe()
	must(t, err)
	receive, itsOutput, err := os.Pipe()
	must(t, err)
	must(t, receive.SetReadDeadline(time.Now().Add(5*time.Minute)))
	// The end of its input has Chromium quit, and take its other processes along.
	cmd.ExtraFiles, cmd.Cancel, cmd.WaitDelay = []*os.File{itsInput, itsOutput}, send.Close, 30*time.Second
	cmd.Stderr = new(strings.Builder) // so that Wait lasts until all of them have gone
	must(t, cmd.Start())
	t.Cleanup(func() { _, _ = cmd.Wait(), receive.Close() })
	must(t, itsInput.Close())
	must(t, itsOutput.Close())

	b := &browser{t: t, send: send, receive: bufio.NewReader(receive)}
	tab := b.call("Target.createTarget", object{"url": "about:blank"})
	b.session = fmt.Sprint(b.call("Target.attachToTarget", object{"targetId": tab["targetId"], "flatten": true})["sessionId"])
	b.call("Runtime.enable", object{})
	b.call("Log.enable", object{})
	return b
}

// call waits for a method's result. An exception in the page, or a breach of its policy, fails the test.
func (b *browser) call(method string, parameters object) object {
	b.t.Helper()
	b.calls++
	request, err := json.Marshal(struct {
		ID      int    `json:"id"`
		Session string `json:"sessionId,omitempty"`
		Method  string `json:"method"`
		Params  object `json:"params"`
	}{b.calls, b.session, method, parameters})
	must(b.t, err)
	_, err = b.send.Write(append(request, 0))
	must(b.t, err)
	for {
		text, err := b.receive.ReadBytes(0)
		must(b.t, err)
		var message struct {
			ID     int
			Method string
			Params struct {
				Entry struct{ Source, Level string }
			}
			Result, Error object
		}
		must(b.t, json.Unmarshal(text[:len(text)-1], &message))
		switch entry := message.Params.Entry; {
		case message.Method == "Runtime.exceptionThrown", entry.Level == "error" && entry.Source != "network":
			b.t.Errorf("the page reported %s", text)
		case message.ID == b.calls && (message.Error != nil || message.Result["exceptionDetails"] != nil):
			b.t.Fatalf("%s gave %s", request, text)
		case message.ID == b.calls:
			return message.Result
		}
	}
}

// eval returns the value of an expression, in which $ finds an element.
func (b *browser) eval(expression string) any {
	b.t.Helper()
	result, _ := b.call("Runtime.evaluate", object{
		"expression": "($ => " + expression + ")(s => document.querySelector(s))", "awaitPromise": true, "returnByValue": true,
	})["result"].(object)
	return result["value"]
}

func (b *browser) text(selector string) string {
	b.t.Helper()
	return fmt.Sprint(b.eval(fmt.Sprintf("$(%q).textContent", selector)))
}

// await waits for a condition, and for the page to be up to date.
func (b *browser) await(condition string) {
	b.t.Helper()
	const settled = `!window.left && !!$("#profile[aria-busy=false]") && !$("[aria-busy=true]")`
	b.until(condition, func() bool { return b.eval(settled+" && !!("+condition+")") == true })
}

func (b *browser) until(what string, holds func() bool) {
	b.t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			b.t.Fatalf("it never held that %s, at %v:\n%v", what, b.eval("location.href"), b.eval("document.body.innerText"))
		}
	}
}

func (b *browser) open(url string, width int) {
	b.t.Helper()
	b.call("Emulation.setDeviceMetricsOverride", object{"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": width < 600})
	b.eval("window.left = true") // lest the page before be taken for this one
	b.call("Page.navigate", object{"url": url})
	b.await("true")
}

// pointAt scrolls to an element, and returns where a share of its width and of its height is.
func (b *browser) pointAt(selector string, across, down float64) object {
	b.t.Helper()
	point, _ := b.eval(fmt.Sprintf(`{
		$(%q).scrollIntoView({block: "center"});
		const box = $(%[1]q).getBoundingClientRect();
		return {x: box.left + %g * box.width, y: box.top + %g * box.height};
	}`, selector, across, down)).(object)
	return point
}

func (b *browser) click(selector string, across, down float64) {
	b.t.Helper()
	event := b.pointAt(selector, across, down)
	for _, kind := range []string{"mousePressed", "mouseReleased"} {
		event["type"], event["button"], event["clickCount"] = kind, "left", 1
		b.call("Input.dispatchMouseEvent", event)
	}
}

func (b *browser) drop(path, selector string) {
	b.t.Helper()
	event := b.pointAt(selector, 0.5, 0.5)
	for _, kind := range []string{"dragEnter", "dragOver", "drop"} {
		event["type"], event["data"] = kind, object{"items": []any{}, "files": []string{path}, "dragOperationsMask": 1}
		b.call("Input.dispatchDragEvent", event)
	}
}

// press presses the keys that it knows, and types any other text.
func (b *browser) press(keys ...string) {
	b.t.Helper()
	codes := map[string]int{"Tab": 9, "Enter": 13, "End": 35, "Home": 36, "ArrowLeft": 37, "ArrowUp": 38, "ArrowRight": 39, "ArrowDown": 40}
	for _, key := range keys {
		if codes[key] == 0 {
			b.call("Input.insertText", object{"text": key})
			continue
		}
		for _, kind := range []string{"keyDown", "keyUp"} {
			b.call("Input.dispatchKeyEvent", object{"type": kind, "key": key, "windowsVirtualKeyCode": codes[key], "text": map[string]string{"Enter": "\r"}[key]})
		}
	}
}

// tabTo presses Tab until the element of that id has the focus.
func (b *browser) tabTo(id string) {
	b.t.Helper()
	for presses := 0; b.eval("document.activeElement.id") != id; presses++ {
		if b.press("Tab"); presses > 60 {
			b.t.Fatalf("Tab never reaches #%s", id)
		}
	}
}
