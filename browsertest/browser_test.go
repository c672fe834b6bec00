//go:build browser

package browsertest

import (
	"context"
	"fmt"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/internal/oracle/installed"
)

// A tab is a page in a browser of its own.
type tab struct {
	*testing.T
	ctx     context.Context
	console iter.Seq2[chromedp.ConsoleMessage, error]
}

func newTab(t *testing.T) tab {
	path := installed.Program(t, "chromium", "chromium")
	options := append(slices.Clone(chromedp.DefaultExecAllocatorOptions[:]),
		chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("disable-background-networking", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true))
	ctx, cancel := context.WithTimeout(context.Background(), 3*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	require.NoError(t, chromedp.Do(ctx))
	return tab{t, ctx, chromedp.Console(ctx)}
}

func (b tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	require.NoError(b, chromedp.Do(b.ctx, steps...))
}

func evaluate[T any](b tab, expression string) T {
	b.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](expression))
	require.NoError(b, err, expression)
	return value
}

func textOf(selector string) string {
	return fmt.Sprintf("document.querySelector(%q)?.textContent", selector)
}

func (b tab) text(selector string) string {
	b.Helper()
	return evaluate[string](b, textOf(selector))
}

// await waits until an element has some text.
func (b tab) await(selector, text string) {
	b.Helper()
	_, err := chromedp.Run(b.ctx, chromedp.Poll[bool](fmt.Sprintf("%s === %q", textOf(selector), text), chromedp.WithPollingInterval(20*time.Millisecond)))
	if err != nil {
		b.Fatalf("%s did not come to say %q: %v\n%s", selector, text, err, evaluate[string](b, "document.body.innerText"))
	}
}

// download clicks on a link, and returns the path of the search.html that it saves.
func (b tab) download(selector string) string {
	b.Helper()
	dir := b.TempDir()
	b.do(chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{
			Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: dir,
		})
		return err
	}), chromedp.Click(chromedp.CSS(selector)))
	path := filepath.Join(dir, "search.html")
	require.Eventually(b, func() bool {
		info, err := os.Stat(path)
		return err == nil && info.Size() > 0
	}, time.Minute, 20*time.Millisecond)
	return path
}

// messages returns all that has been written to the console. It can be called once.
func (b tab) messages() (all []string) {
	const end = "the end of the test"
	evaluate[bool](b, fmt.Sprintf("console.log(%q), true", end))
	for message, err := range b.console {
		if require.NoError(b, err); message.Text == end {
			break
		}
		all = append(all, message.String())
	}
	return all
}
