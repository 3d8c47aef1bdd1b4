// Package conformance has only tests. They run Lua source through the compiler, the machine and the
// libraries together. With the build tag interop, they compare the results with those of lua5.1:
//
//	go test -tags interop ./programs/internal/lua/conformance -run InteropGenerated -programs 100000 -timeout 0
package conformance
