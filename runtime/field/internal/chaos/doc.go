// Package chaos is a test: a seeded simulation, in virtual time, of the engine and the drivers
// against devices that misbehave in every way that their protocols allow.
//
// A seed gives a scenario: one bus, up to three devices, programs, an operator and a storm of
// faults. The project is loaded, and run with the real engine, drivers and protocol stacks. Only
// the ports are replaced. The judge looks at what the devices hold, and never asks a driver.
//
//	go test ./runtime/field/internal/chaos                 a quick slice
//	go test ./runtime/field/internal/chaos -seeds 5000     more; make chaos runs 100,000
//	go test ./runtime/field/internal/chaos -seed 4711 -v   one seed, with its story
//
// TestRewiring runs such scenarios with reloads that add and remove devices and tags, and takes -rewirings
// for their number. Its further invariants are in rewire_judge_test.go.
//
// Every choice follows from the seed. Only the order of goroutines that wake at the same virtual
// instant does not, so a rare failure may need -count to show again.
package chaos
