package ui

import (
	"fmt"
	"maps"
	"net/url"
	"strconv"
	"strings"

	"github.com/cellwright/cellwright/internal/report"
)

// listPager leads to the other pages of a list. A link with no path is not shown.
type listPager struct {
	First, Back, On, Last link
	Place                 string // such as "Rows 51 to 100 of 230"
}

// pathWith is this page's own path, less the prefix, with some of its query replaced. An empty list drops a name.
func (c *call) pathWith(changes url.Values) string {
	query := c.r.URL.Query()
	maps.Copy(query, changes)
	return withQuery(strings.TrimPrefix(c.r.URL.EscapedPath(), c.ui.config.Prefix), query)
}

func withQuery(path string, query url.Values) string {
	if encoded := query.Encode(); encoded != "" {
		return path + "?" + encoded
	}
	return path
}

// skippedRows is how many rows come before the page that the field "page" names.
func (c *call) skippedRows(rowsOnPage int) int {
	const lastPage = 1 << 24 // beyond any table, and far from overflowing
	return int(min(max(1, c.cursor("page")), lastPage)-1) * rowsOnPage
}

// numberedPager is for a list whose length is known.
func (c *call) numberedPager(rowsOnPage, total int) listPager {
	skipped := c.skippedRows(rowsOnPage)
	current := 1 + skipped/rowsOnPage
	last := max(1, (total+rowsOnPage-1)/rowsOnPage)
	to := func(text string, number int) link {
		return link{Text: text, Path: c.pathWith(url.Values{"page": {strconv.Itoa(number)}})}
	}
	var pager listPager
	if current > 1 {
		pager.First = to("First", 1)
		pager.Back = to("Previous", min(current-1, last))
	}
	if current < last {
		pager.On = to("Next", current+1)
		pager.Last = to("Last", last)
	}
	if last > 1 && current <= last {
		pager.Place = fmt.Sprintf("Rows %s to %s of %s", report.Text(skipped+1), report.Text(min(total, skipped+rowsOnPage)), report.Text(total))
	}
	return pager
}

// newestFirst pages a list that is read back in time, by the field "before". The entries are those that
// were asked for: one more than a page, if there are so many.
func newestFirst[T any](c *call, entries []T, onPage int, numberOf func(T) int64) ([]T, listPager) {
	var pager listPager
	if c.field("before") != "" {
		pager.Back = link{Text: "Newest", Path: c.pathWith(url.Values{"before": nil})}
	}
	if len(entries) > onPage {
		entries = entries[:onPage]
		before := strconv.FormatInt(numberOf(entries[onPage-1]), 10)
		pager.On = link{Text: "Older", Path: c.pathWith(url.Values{"before": {before}})}
	}
	return entries, pager
}
