//go:build !js

package browsertest

import (
	"context"

	"github.com/chromedp/cdproto/cdp"
	cdppage "github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
)

func (p *chromiumPage) forgetHistory(ctx context.Context) error {
	_, err := chromedp.Call(p.within(ctx), cdppage.ResetNavigationHistory, cdp.Empty{})
	return err
}
