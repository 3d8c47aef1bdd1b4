package editgen

import (
	"fmt"
	"strings"
)

// A holder is a way in which the source keeps things. It writes their declarations, and their lines in scan.
type holder struct {
	name  string
	write func(*group) (declarations, scan []string)

	alike   bool // its things are of one kind
	ordered bool // only their order tells them apart, so no source can say that they have changed places
	counted bool // and it grows at its end only
}

var holders = []holder{
	{name: "locals", write: template{each: "local thing# = MAKE", it: "thing#"}.write},
	{name: "globals", write: template{each: "thing# = MAKE", it: "thing#"}.write},
	{name: "fields", write: template{before: "local GROUP = {", each: "thing# = MAKE,", after: "}", it: "GROUP.thing#"}.write},
	{name: "assigned fields", write: template{before: "GROUP = {}", each: "GROUP.thing# = MAKE", it: "GROUP.thing#"}.write},
	{name: "aliases", write: template{before: "local GROUP = {}", each: "local thing# = MAKE GROUP[#GROUP + 1] = thing# local also# = thing#", it: "also#"}.write},
	{name: "a registry", alike: true, write: template{
		before: "local GROUP = {} local function addGROUP(key) local it = KIND GROUP[key] = it end", each: `addGROUP("thing#")`, it: "GROUP.thing#",
	}.write},
	{name: "block locals", write: template{each: "do local it = MAKE function get#() return it end end", it: "get#()"}.write},
	{name: "repeated locals", write: template{each: "local it = MAKE local function get#() return it end", it: "get#()"}.write},
	{name: "a list with names", alike: true, write: template{
		before: "local GROUP = {", each: `{name = "#", it = MAKE},`, after: "}",
		loop: "for _, x in ipairs(GROUP) do", it: "x.it", id: "tonumber(x.name)",
	}.write},
	{name: "a list with numbers", alike: true, write: template{
		before: "local GROUP = {", each: "{MAKE, channel = #},", after: "}", loop: "for _, x in ipairs(GROUP) do", it: "x[1]", id: "x.channel",
	}.write},
	{name: "a list of closures", alike: true, write: template{
		before: "local GROUP = {} local function addGROUP(id) local it = KIND table.insert(GROUP, function() return it, id end) end", each: "addGROUP(#)",
		loop: "for _, get in ipairs(GROUP) do local it, id = get()", it: "it", id: "id",
	}.write},
	{name: "a set", alike: true, write: template{
		before: "local GROUP = {}", each: "GROUP[{id = #}] = MAKE", loop: "for key, it in pairs(GROUP) do", it: "it", id: "key.id",
	}.write},
	{name: "a loop over names", alike: true, write: template{
		before: "local GROUP, idsGROUP = {}, {} for i, name in ipairs{", each: `"#",`, after: "} do GROUP[i], idsGROUP[i] = KIND, name end",
		loop: "for i, it in ipairs(GROUP) do", it: "it", id: "tonumber(idsGROUP[i])",
	}.write},
	{name: "a loop from 1", alike: true, counted: true, write: template{before: "local GROUP = {} for i = 1, COUNT do GROUP[i] = KIND end", it: "GROUP[PLACE]"}.write},
	{name: "anonymous functions", write: template{
		before: "local GROUP = {} local function onGROUP(f) GROUP[#GROUP + 1] = f end",
		each:   "do local it = MAKE onGROUP(function() RUN end) end", scan: "for _, f in ipairs(GROUP) do f() end",
	}.write},
	{name: "pending functions", write: pending},
	{name: "a list with no names", alike: true, ordered: true, write: rarely},
}

// A template has # for a thing's number. Its things are run one by one, or in a loop, or by the line in scan.
type template struct{ before, each, after, loop, it, id, scan string }

func (t template) write(g *group) (declarations, scan []string) {
	inGroup := strings.NewReplacer("#GROUP", "#"+g.name, "GROUP", g.name, "KIND", g.kind.make, "COUNT", fmt.Sprint(len(g.things)))
	declarations = append(declarations, inGroup.Replace(t.before))
	for i, one := range g.things {
		inThing := strings.NewReplacer("#"+g.name, "#"+g.name, "#", fmt.Sprint(one.id), "MAKE", one.kind.make, "PLACE", fmt.Sprint(i+1), "RUN", one.run("it"))
		declarations = append(declarations, inThing.Replace(inGroup.Replace(t.each)))
		if t.loop == "" && t.scan == "" {
			scan = append(scan, one.run(inThing.Replace(inGroup.Replace(t.it))))
		}
	}
	if t.loop != "" {
		scan = append(scan, inGroup.Replace(t.loop+" "+g.kind.call(t.it, t.id)+" end"))
	}
	return append(declarations, inGroup.Replace(t.after)), append(scan, inGroup.Replace(t.scan))
}

// pending keeps closures that a scan has made, from functions that have no name.
func pending(g *group) (declarations, scan []string) {
	for _, t := range g.things {
		scan = append(scan, fmt.Sprintf(`if input(%d) then local n = 0 %s[%[1]d] = (function() n = n + %[1]d return n end) end show(%[1]d, %[2]s[%[1]d] and %[2]s[%[1]d]())`, t.id, g.name))
	}
	return []string{"local " + g.name + " = {}"}, scan
}

// rarely chooses, by the group's name, among the ways that give a reload little to go by.
func rarely(g *group) (declarations, scan []string) {
	return []template{
		{before: "local GROUP = {", each: "MAKE,", after: "}", it: "GROUP[PLACE]"},
		{
			before: "local GROUP, idsGROUP = {}, {", each: `"#",`, after: "} for i = 1, #idsGROUP do GROUP[i] = KIND end",
			loop: "for i, it in ipairs(GROUP) do", it: "it", id: "tonumber(idsGROUP[i])",
		},
		{
			before: "local GROUP, idsGROUP = {}, {", each: `"#",`, after: "}",
			loop: "for i, id in ipairs(idsGROUP) do GROUP[i] = GROUP[i] or KIND", it: "GROUP[i]", id: "tonumber(id)",
		},
	}[g.name[len(g.name)-1]%3].write(g)
}
