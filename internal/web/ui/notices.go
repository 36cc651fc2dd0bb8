package ui

import (
	"encoding/base64"
	"encoding/json"
	"net/http"
	"slices"
	"strings"
)

// notice is a line at the top of a page, on what has just happened.
type notice struct {
	Kind string `json:"kind"` // a class of the style sheet
	Text string `json:"text"`
}

const (
	noticeDone    = "done"
	noticeNote    = "note"
	noticeWarning = "warning"
)

const (
	noticeCookie  = "cellwright-notices"
	noticeSeconds = 60
	// noticeBytes keeps the cookie, once encoded, under the 4,096 bytes that browsers take.
	noticeBytes = 2800
)

// note hears what a use case has to say on the way.
func (c *call) note(text string) {
	n := notice{Kind: noticeNote, Text: text}
	if warning, is := strings.CutPrefix(text, "warning: "); is {
		n = notice{Kind: noticeWarning, Text: warning}
	}
	c.noting.Lock()
	defer c.noting.Unlock()
	if !slices.Contains(c.notices, n) {
		c.notices = append(c.notices, n)
	}
}

// keepNotices hands as many as fit to the next page.
func (c *call) keepNotices() {
	for kept := c.notices; len(kept) > 0; kept = kept[:len(kept)-1] {
		encoded, err := json.Marshal(kept)
		if err == nil && len(encoded) <= noticeBytes {
			c.setNoticeCookie(base64.RawURLEncoding.EncodeToString(encoded), noticeSeconds)
			return
		}
	}
}

// takeNotices returns those that the page before has left, and this call's own.
func (c *call) takeNotices() []notice {
	cookie, err := c.r.Cookie(noticeCookie)
	if err != nil {
		return c.notices
	}
	c.setNoticeCookie("", -1)
	var kept []notice
	encoded, err := base64.RawURLEncoding.DecodeString(cookie.Value)
	if err != nil || json.Unmarshal(encoded, &kept) != nil {
		return c.notices
	}
	for _, own := range c.notices {
		if !slices.Contains(kept, own) {
			kept = append(kept, own)
		}
	}
	return kept
}

func (c *call) setNoticeCookie(value string, seconds int) {
	http.SetCookie(c.w, &http.Cookie{
		Name:     noticeCookie,
		Value:    value,
		Path:     c.ui.config.Prefix + "/",
		MaxAge:   seconds,
		HttpOnly: true,
		SameSite: http.SameSiteLaxMode,
	})
}
