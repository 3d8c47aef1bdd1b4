package compile

import "testing"

func TestOnlyCommentsAndLayoutLeaveTheCodeTheSame(t *testing.T) {
	outline := func(source string) *Outline {
		syntax, err := Parse("p.lua", source)
		if err != nil {
			t.Fatal(err)
		}
		return OutlineOf(syntax)
	}
	for _, c := range []struct {
		a, b string
		same bool
	}{
		{"x = {1, 2}", "--[==[ y = 1 ]==]\nx={\r\n\t1; -- one\n2,};", true},
		{`f "a"`, "f([[a]])", true},
		{"x = (a * b) + c", "x = a * b + c", true},
		{"x = a * (b + c)", "x = a * b + c", false},
		{"x = (f())", "x = f()", false},
		{"x = a < b", "x = a <= b", false},
		{"x = true", "x = false", false},
		{"x = 1", "x = '1'", false},
		{"x = 'a b'", "x = 'a  b'", false},
		{"x = 1", "local x = 1", false},
		{"a:b()", "a.b()", false},
		{"function a:b() end", "function a.b() end", false},
		{"function f(...) end", "function f() end", false},
		{"if a then b() end c()", "if a then b() c() end", false},
		{"for i = 1, 2 do end", "for i = 1, 2, 3 do end", false},
	} {
		if got := outline(c.a).SameCode(outline(c.b)); got != c.same {
			t.Errorf("%q and %q: the same is %v", c.a, c.b, got)
		}
	}
}
