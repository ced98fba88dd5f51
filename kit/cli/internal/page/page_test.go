package page_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/google/go-cmp/cmp"

	"github.com/dlpsem/dlpsem/kit/cli"
	"github.com/dlpsem/dlpsem/kit/cli/internal/sequence"
	"github.com/dlpsem/dlpsem/lang"
	"github.com/dlpsem/dlpsem/traces"
)

var screenshots = flag.String("screenshots", "", "save pictures of the pages in this `folder`")

// tab is a page open in the browser.
type tab struct {
	*testing.T
	ctx context.Context
}

func startBrowser(t *testing.T) context.Context {
	var path string
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, _ = exec.LookPath(name); path != "" {
			break
		}
	}
	if path == "" {
		t.Skip("no Chromium on PATH")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.WindowSize(1440, 900), chromedp.WSURLReadTimeout(2*time.Minute))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	tab{t, ctx}.do(chromedp.EmulateViewport(1440, 860))
	return ctx
}

func command(t *testing.T, args ...string) string {
	var out bytes.Buffer
	root := cli.New("dlpsem", lang.All()...)
	root.SetArgs(args)
	root.SetOut(&out)
	if err := root.Execute(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func (b tab) open(file string, flags ...string) {
	path := filepath.Join(b.TempDir(), "page.html")
	page := command(b.T, append([]string{"explore", "testdata/" + file, "--format", "html"}, flags...)...)
	if err := os.WriteFile(path, []byte(page), 0o666); err != nil {
		b.Fatal(err)
	}
	b.do(chromedp.Navigate("file://" + filepath.ToSlash(path)))
	b.eval(`String(window.errors = []), addEventListener("error", (e) => errors.push(e.message))`)
	b.want(`byId("configuration").textContent`, "Configuration 0")
	b.Cleanup(func() { b.want(`errors`, "") })
}

func (b tab) do(actions ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	if err := chromedp.Do(b.ctx, actions...); err != nil {
		b.Fatal(err)
	}
}

func (b tab) press(keys string) { b.do(chromedp.KeyEvent(keys)) }

func (b tab) eval(expression string) string {
	b.Helper()
	text, err := chromedp.Run(b.ctx, chromedp.Evaluate[string]("String(("+expression+"))"))
	if err != nil {
		b.Fatal(err)
	}
	return text
}

func (b tab) want(expression, want string) {
	b.Helper()
	if got := b.eval(expression); got != want {
		b.Errorf("%s is %q, want %q", expression, got, want)
	}
}

func (b tab) shows(id, text string) {
	b.Helper()
	if got := b.eval(fmt.Sprintf(`byId(%q).innerText`, id)); !strings.Contains(got, text) {
		b.Errorf("#%s lacks %q:\n%s", id, text, got)
	}
}

func (b tab) count(selector string) string {
	return fmt.Sprintf(`document.querySelectorAll(%q).length`, selector)
}

func (b tab) shoot(name string) {
	if *screenshots == "" {
		return
	}
	picture, err := chromedp.Run(b.ctx, chromedp.CaptureScreenshot())
	if err == nil {
		err = os.WriteFile(filepath.Join(*screenshots, name+".png"), picture, 0o666)
	}
	if err != nil {
		b.Fatal(err)
	}
}

func TestPage(t *testing.T) {
	browser := startBrowser(t)
	for name, test := range map[string]func(tab){
		"keys": testKeys, "clicks": testClicks, "diagram": testDiagram, "large": testLarge, "markup": testMarkup, "theme": testTheme,
	} {
		t.Run(name, func(t *testing.T) { test(tab{t, browser}) })
	}
}

func testKeys(b tab) {
	b.open("loop.a0")
	b.press(kb.ArrowDown + kb.ArrowRight)
	b.want(`document.querySelector('.step[aria-current="true"] kbd').textContent`, "2")
	b.press(kb.ArrowLeft + kb.ArrowDown + "r1" + kb.ArrowUp + kb.ArrowDown)
	b.shoot("loop")
	b.want(`path.map((edge) => data.texts[edge.label])`, "*,,a,*,")
	b.press(kb.ArrowUp)
	b.shows("path-heading", "4 steps")
	b.press("l")
	b.want(b.count("#path li"), "4")
	b.press("e")
	b.shows("details", "Done")
	b.press(kb.Home + "?")
	b.shows("path-heading", "0 steps")
	b.want(`byId("keys").open`, "true")
}

func testClicks(b tab) {
	b.open("shop.l2")
	b.do(chromedp.Click(`#graph .node[data-id="2"]`))
	b.shows("configuration", "Configuration 2")
	b.shows("details", "⟨main,")
	b.shows("details", "sold")
	b.do(chromedp.Click(`#details .step`))
	b.shows("details", "⟨shop#1.1, (offer(")
	b.want(b.count("#path .held"), "1")
	b.shoot("configuration")
	b.do(chromedp.Click(`#to-stuck`))
	b.shows("details", "main waits at shop#1!refund")
	b.want(b.count("#graph .node.stuck .halo"), "1")
}

// The page draws a path as the command draws it.
func testDiagram(b tab) {
	b.open("shop.l2")
	b.press("d")
	b.shoot("deadlock")
	b.want(b.count("#path .more"), "1")
	b.drawsLike(command(b.T, "explore", "testdata/shop.l2", "--format", "svg"), `byId("path").firstElementChild`)

	every := traces.Trace{End: traces.Done, Labels: []string{
		"main: channel(channel#1)", "main: new(a#1,a)", "main: new(b,p)", "main: call(a#1.1,m(_0))", "a#1.1: call(b#1.1,n)",
		"b#1.1: no_more", "a#1.1: read(a#1)", "a#1.1: answer(m('" + strings.Repeat("𝒟ø", 40) + "'))", "a#1: mismatch(channel#1,main)",
		"a#1: exchange(channel#1,main,f(1))", "a#1.1: no_more", "b: answer(p)", "main: call(b#1.1,n)", "main: solution(['X'=1])",
	}}
	var file strings.Builder
	var events []sequence.Event
	for _, label := range every.Labels {
		events = append(events, sequence.Parse(label))
	}
	encoded, err := json.Marshal(events)
	if err := errors.Join(err, sequence.WriteSVG(&file, "", every)); err != nil {
		b.Fatal(err)
	}
	b.drawsLike(file.String(), fmt.Sprintf(`drawSequence(%s, "done")`, encoded))
}

func (b tab) drawsLike(file, drawing string) {
	elements := `[...%s.lastElementChild.querySelectorAll("*")].map((e) =>
		[e.tagName, ...[...e.attributes].map((a) => a.name + "=" + a.value), e.textContent].join(" ")).join("\n")`
	want := b.eval(fmt.Sprintf(elements, fmt.Sprintf(`new DOMParser().parseFromString(%q, "image/svg+xml").documentElement`, file)))
	if diff := cmp.Diff(want, b.eval(fmt.Sprintf(elements, drawing))); diff != "" {
		b.Errorf("the diagrams differ (-file +page):\n%s", diff)
	}
}

func testLarge(b tab) {
	b.open("wide.b1", "--draw", "200")
	b.shoot("large")
	b.shows("summary", "585 configurations")
	b.shows("partial", "Showing")
	before := b.eval(b.count("#graph .node"))
	b.press("m")
	b.want(b.count("#graph .node")+" > "+before, "true")
	b.press("mmmf")
	b.shoot("large-grown")
	b.shows("partial", "beyond the frontier")
	b.want(b.count("#graph .frontier")+" > 0", "true")
	b.want(`[...view.layout.places.values()].every((p, i, all) =>
		all.every((q, j) => i === j || Math.hypot(p.x - q.x, p.y - q.y) > 3 * nodeRadius))`, "true")
	// The end is in the page, though it lies beyond what --draw takes.
	b.press("e")
	b.shows("details", "Done")
}

func testMarkup(b tab) {
	b.open("markup.l0")
	b.shows("details", `</script><img src=x onerror="document.title=1">`)
	b.press("rp")
	b.shows("source", "{{data}} /*script*/ <!--")
	b.want(b.count("img"), "0")
	b.want(b.count("script"), "2")
	b.want(`document.title`, "testdata/markup.l0 · dlpsem")
	b.want(`performance.getEntriesByType("resource").length`, "0")
}

func testTheme(b tab) {
	b.open("shop.l2", "--reduce")
	background := `getComputedStyle(document.body).backgroundColor`
	before := b.eval(background)
	b.press("td")
	b.shoot("other-theme")
	if b.eval(background) == before {
		b.Errorf("the background is still %s", before)
	}
	b.want(b.count("#path .answer"), "2")
}
