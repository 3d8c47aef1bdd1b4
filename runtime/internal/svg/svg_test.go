package svg

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
)

const begin = `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" viewBox="0 0 9 9">`

// cleaned returns what is inside the top element of the copy, and the warnings.
func cleaned(t *testing.T, text string) (inside, warnings string) {
	t.Helper()
	top, removed, err := Clean("a.svg", text)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	for _, child := range top.Children {
		inside += child.String()
	}
	return inside, strings.Join(removed.Lines(), "\n")
}

var unsafe = []struct{ given, kept, warning string }{
	{`<script>run()</script>`, ``, "<script>"},
	{`<h:script xmlns:h="http://www.w3.org/1999/xhtml">run()</h:script>`, ``, "<script>"},
	{`<SCRIPT>run()</SCRIPT>`, ``, "<SCRIPT>"},
	{`<g onclick="run()" ONLOAD="run()"/>`, `<g></g>`, "attribute onclick"},
	{`<foreignObject><iframe src="x"/></foreignObject>`, ``, "<foreignObject>"},
	{`<a xlink:href="javascript:run()"><rect x="1"/></a>`, `<g><rect x="1"></rect></g>`, "a link"},
	{`<text><a href="//other.example">here</a></text>`, `<text><tspan>here</tspan></text>`, "a link"},
	{`<use href="other.svg#a"/>`, `<use></use>`, "loads nothing"},
	{`<use xlink:href="data:image/png;base64,AAAA"/>`, `<use></use>`, "loads nothing"},
	{`<image href="//other.example/a.png"/>`, `<image></image>`, "loads nothing"},
	{`<image href="data:image/svg+xml;base64,AAAA"/>`, `<image></image>`, "loads nothing"},
	{`<filter><feImage href="a.png"/></filter>`, `<filter></filter>`, "<feImage>"},
	{`<g><set attributeName="onclick" to="run()"/><animate attributeName="href"/></g>`, `<g></g>`, "<set>"},
	{`<g fill="url(a.svg#b)" stroke="URL( '//other.example' )"/>`, `<g></g>`, "value of stroke"},
	{`<g style="fill:u\72l(a);stroke:red"/>`, `<g style="stroke:red"></g>`, "value of fill"},
	{`<g style="mask:image-set('a.png' 1x)"/>`, `<g style=""></g>`, "value of mask"},
	{`<g style="fill:url(#a) url(b)"/>`, `<g style=""></g>`, "value of fill"},
	{`<g style="position:fixed;font-family:'a;top:0'"/>`, `<g style=""></g>`, `"position"`},
	{`<style>@import "a.css"; .a{fill:red}</style>`, `<style>.a{fill:red}</style>`, "@import"},
	{`<style>@\69mport "a.css";</style>`, `<style></style>`, "loads nothing"},
	{`<style>@font-face{src:url(a.woff)} @media print{.a{fill:url(a)}}</style>`, `<style></style>`, "@font-face"},
	{`<style>:host{display:none} a[b]{fill:red}</style>`, `<style></style>`, ":host"},
	{`<style>.a{fill:red;.b{mask:url(a)}}</style>`, `<style>.a{fill:red}</style>`, "left out"},
	{`<style><![CDATA[.a{font:</style><script>}]]></style>`, `<style>.a{}</style>`, "value of font"},
}

func TestWhatCouldRunOrLoadIsLeftOutWithAWarning(t *testing.T) {
	for _, c := range unsafe {
		if kept, warnings := cleaned(t, begin+"\n"+c.given+"</svg>"); kept != c.kept || !strings.Contains(warnings, c.warning) || !strings.HasPrefix(warnings, "a.svg:2: ") {
			t.Errorf("%s\nbecame %s\nwith %s", c.given, kept, warnings)
		}
	}
}

func TestMarkupInATextStaysText(t *testing.T) {
	kept, _ := cleaned(t, begin+`<text id="&quot;&gt;&lt;b"><![CDATA[<script>]]>&nbsp;<!-- x --><?go on?></text></svg>`)
	if want := "<text id=\"&#34;&gt;&lt;b\">&lt;script&gt;\u00a0</text>"; kept != want {
		t.Error(kept)
	}
}

func TestEntitiesAreNotExpanded(t *testing.T) {
	doctype := `<!DOCTYPE svg [<!ENTITY a "word"><!ENTITY b "&a;&a;"><!ENTITY c SYSTEM "other.txt">]>`
	if kept, warnings := cleaned(t, doctype+begin+`<text>1&a;&b;&c;2</text></svg>`); kept != "<text>12</text>" || !strings.Contains(warnings, "entities") {
		t.Error(kept, warnings)
	}
}

// These are written after the pattern of each editor's files.
func TestWhatEditorsSave(t *testing.T) {
	for editor, c := range map[string]struct{ given, kept string }{
		"Inkscape": {
			`<?xml version="1.0" encoding="UTF-8" standalone="no"?>
			<svg width="210mm" viewBox="0 0 210 297" version="1.1" sodipodi:docname="a.svg" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"
			 xmlns:sodipodi="http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd" xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink">
			<sodipodi:namedview inkscape:zoom="1"/><metadata><rdf:RDF/></metadata><linearGradient id="b" xlink:href="#a" inkscape:collect="always"/>
			<text xml:space="preserve" style="-inkscape-font-specification:'Sans, Bold';fill:url(#b);text-align:center"><tspan sodipodi:role="line" x="1">Oil</tspan></text></svg>`,
			`<linearGradient id="b" href="#a"></linearGradient><text xml:space="preserve" style="fill:url(#b)"><tspan x="1">Oil</tspan></text>`,
		},
		"draw.io": {
			`<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "http://www.w3.org/Graphics/SVG/1.1/DTD/svg11.dtd">
			<svg xmlns="http://www.w3.org/2000/svg" style="background: transparent; color-scheme: light dark;" width="121px" height="61px" content="&lt;mxfile/&gt;">
			<style type="text/css">@supports (color: light-dark(#000, #fff)) { #s { --ge-adaptive-bg: #fff; } }</style>
			<g data-cell-id="2"><rect pointer-events="all" style="fill: light-dark(#fff, var(--ge-dark-color, #121212));"/>
			<switch><foreignObject><div xmlns="http://www.w3.org/1999/xhtml">Oil</div></foreignObject><text>Oil</text></switch></g>
			<switch><g requiredFeatures="http://www.w3.org/TR/SVG11/feature#Extensibility"/><a href="x"><text>Text is not SVG</text></a></switch></svg>`,
			`<style type="text/css"></style><g><rect style="fill:light-dark(#fff, var(--ge-dark-color, #121212))"></rect><switch><text>Oil</text></switch></g><switch><g></g></switch>`,
		},
		"Illustrator": {
			`<?xml version="1.0" encoding="iso-8859-1"?>
			<!DOCTYPE svg [<!ENTITY ns_svg "http://www.w3.org/2000/svg"> <!ENTITY ns_ai "http://ns.adobe.com/AdobeIllustrator/10.0/">]>
			<svg xmlns="&ns_svg;" xmlns:i="&ns_ai;" x="0px" y="0px" viewBox="0 0 9 9" style="enable-background:new 0 0 9 9;">
			<style><![CDATA[ .st0, .st1{fill:#E6E7E8;font-family:'MyriadPro-Regular';} ]]></style>
			<switch><foreignObject requiredExtensions="&ns_ai;"><i:pgfRef/></foreignObject>
			<g i:extraneous="self" data-name="Layer 1"><image xlink:href="data:image/png;base64,AAAA"/></g></switch><i:pgf>AAAA</i:pgf></svg>`,
			`<style>.st0, .st1{fill:#E6E7E8;font-family:&#39;MyriadPro-Regular&#39;}</style><switch><g><image href="data:image/png;base64,AAAA"></image></g></switch>`,
		},
	} {
		if kept, warnings := cleaned(t, c.given); kept != c.kept || warnings != "" {
			t.Errorf("%s: %s\n%s", editor, kept, warnings)
		}
	}
}

func TestASizeBecomesAViewBox(t *testing.T) {
	top, _, err := Clean("a.svg", `<svg width="2in" height="50"/>`)
	if want := `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 192 50"></svg>`; err != nil || top.String() != want {
		t.Error(top, err)
	}
}

func TestMistakes(t *testing.T) {
	copies := `<g id="g0"/>`
	for i := range 30 {
		copies += fmt.Sprintf(`<g id="g%d"><use href="#g%d"/><use href="#g%[2]d"/></g>`, i+1, i)
	}
	for given, want := range map[string]string{
		"":                                      "a.svg:1: this is not an SVG drawing",
		"<html/>":                               "a.svg:1: this is not an SVG drawing",
		`<svg width="100%"/>`:                   "a.svg:1: the drawing has no size",
		begin + "\n<g>\n</svg>":                 "a.svg:3: this is not valid XML",
		begin + "\n<g data-fill='a; < 1: red'>": "a.svg:2: this is not valid XML (unescaped < inside quoted string); write &lt;",
		begin + "</svg>\n<g/>":                  "a.svg:2: this stands after the end",
		begin + strings.Repeat("<g>", 300):      "levels of groups",
		begin + copies + "</svg>":               "with the copies",
		begin + `<g id="a"><use href="#a"/></g></svg>`: "with the copies",
	} {
		if _, _, err := Clean("a.svg", given); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.200s: %v", given, err)
		}
	}
}

// A copy has nothing that a second cleaning would object to, and no url but one to its own parts.
func FuzzClean(f *testing.F) {
	for _, c := range unsafe {
		f.Add(c.given)
	}
	outside := regexp.MustCompile(`(?i)@|\\|url\(\s*['"]?[^#'"\s]`)
	f.Fuzz(func(t *testing.T, inside string) {
		top, _, err := Clean("a.svg", begin+inside+"</svg>")
		if err != nil {
			return
		}
		if _, warnings := cleaned(t, top.String()); warnings != "" {
			t.Errorf("%s\n%s", top, warnings)
		}
		top.Walk(func(n *Node) {
			styles := n.Get("style") + n.Get("fill")
			if n.Name == "style" {
				styles += n.Children[0].Text
			}
			if outside.MatchString(styles) {
				t.Error(styles)
			}
		})
	})
}
