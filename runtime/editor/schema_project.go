package editor

import (
	"takt/io/can"
	"takt/io/canopen"
	"takt/runtime/internal/zone"
	"takt/runtime/project"
)

// projectSchema describes takt.yaml. A test holds its keys against those of package project.
// What depends on several keys, or on other files, is left to the checker.
func projectSchema() *schema {
	definitions := keys{}
	s := object(keys{
		"cycle":    duration().means("Time between two scans, 100µs to 1s; 10ms by default"),
		"timezone": choice(zone.Names()...).means("For sys.date and daily, as in Europe/Paris; the machine's by default"),
		"programs": list(program()).means("They run in this order, and are named after their files unless they have a name"),
		"buses":    named(plainName, bus()).means("The lines and connections that devices share"),
		"devices":  named(plainName, device(definitions)).means("The instruments. A device's name is the first part of its tags"),
		"memory":   named(dottedName, memoryTag()).means("Tags mem.NAME, shared by programs and operators. Dots make groups"),
		"types":    named(plainName, anyOf(memoryTag(), named(dottedName, memoryTag()))).means("Records with fields, for use under memory"),
		"signals":  named(dottedName, definitions.define("signal", signal())).means("The machine's own names, in groups, for any tag"),
		"logs":     logsSchema().means("Tables to which programs add rows, as in parts: {number: int, verdict: text}"),
		"archive":  archiveSchema().means("The tags that are kept over time, for trends"),
		"limits":   limits().means("For each scan of each program"),
		"store":    store().means("What the controller keeps on disk"),
		"serve":    serve().means("What other systems may see and write"),
	})
	onlyBuiltIn := &schema{Patterned: keys{dottedName: {Properties: keys{"type": typedKeys()["type"]}}}}
	s.If, s.Then = &schema{Not: &schema{Required: []string{"types"}}}, &schema{Properties: keys{"memory": onlyBuiltIn}}
	s.Draft, s.Definitions = "http://json-schema.org/draft-07/schema#", definitions
	return s.means(`A Takt project. Written by "takt tags --lua", which replaces any edits`)
}

func program() *schema {
	file := matching(`.+\.lua`, "Name a .lua file.").means("A Lua file inside the project's folder")
	return anyOf(file, object(keys{
		"file":  file,
		"every": duration().means("Time between two of its scans: a multiple of the cycle"),
		"name":  matching(`\w[\w-]{0,63}`, "Use letters, digits, - and _.").means("Its own name, so that one file can be listed several times"),
		"tags":  named(dottedName, ref("signal")).means("Names that only this program has, as in {tank: tank1}"),
		"with":  named(plainName, new(schema)).means("Constants that only this program has, as in {SECONDS: 5}"),
	}, "file"))
}

func signal() *schema {
	target := matching(`[A-Za-z_].*`, "Name a tag.").means(`A tag, a group, an array or another signal. Put a name with an index in quotes, as in "rio.di[1]"`)
	return anyOf(target, named(dottedName, ref("signal")), list(ref("signal")))
}

func memoryTag() *schema {
	builtIn := typedKeys()["type"]
	return object(typedKeys().with(keys{
		"type":    anyOf(builtIn, matching(namePart, "Name a type.")).means("bool, int, real, text, enum with choices, or one under types"),
		"count":   whole().within(1, 100_000).means("Makes an array with this many elements, counted from 1"),
		"min":     number().means("An operator's lower value is refused, and a program's is clamped"),
		"max":     number().means("An operator's higher value is refused, and a program's is clamped"),
		"initial": new(schema).means("The value that it starts with. An array takes one value or a list, and a record takes its fields"),
		"retain":  boolean().means("Keeps its value across restarts"),
		"safe":    new(schema).means("The value that it takes while the program that writes it is not running, or hold to keep its value"),
	}), "type")
}

func typedKeys() keys {
	return keys{
		"type":    choice("bool", "int", "real", "text", "enum").means("An enum needs choices"),
		"choices": list(text()).means("The words of an enum"),
		"unit":    text().means("Shown with the tag"),
		"help":    text().means("Shown with the tag"),
	}
}

func limits() *schema {
	return object(keys{
		"instructions": whole().within(1000, 1e9).means("Lua instructions; 1000000 by default"),
		"memory":       size().means("1MiB to 512MiB; 16MiB by default"),
		"watchdog":     duration().means("1ms to 1min; 1s by default"),
	})
}

func store() *schema {
	return object(keys{
		"retain_within": duration().means("Longest time until a retained value is on disk"),
		"recorder":      anyOf(size(), choice("off")).means("The recorder's room on disk, as in 256MB, or off"),
		"logs":          object(bounds("3650d")).means("Limits on the rows of all logs"),
	})
}

func bus() *schema {
	return anyOf(
		object(lineKeys().with(keys{
			project.SerialBus: text().means("The port. A name under /dev/serial/by-id survives plugging the adapter in again"),
			"rs485":           choice("true", "false", "rts-high", "rts-low").means("The kernel switches direction. Leave it out for an adapter that does so itself"),
		}), project.SerialBus, "baud"),
		object(lineKeys().with(keys{
			project.TCPBus: text().means("Host and port of a Modbus TCP device or gateway, or of a serial server"),
		}), project.TCPBus),
		object(canKeys().with(keys{
			project.SocketCANBus: text().means("The CAN interface, such as can0"),
		}), project.SocketCANBus),
		object(canKeys().with(keys{
			project.SLCANBus: text().means("The serial port of a USB CAN adapter"),
			"baud":           whole().within(9600, 4e6).means("Of the adapter's serial port; 115200 by default"),
		}), project.SLCANBus, "bitrate"),
		object(brokerKeys().with(keys{project.MQTTBus: brokerURL()}), project.MQTTBus),
	)
}

func lineKeys() keys {
	formats := choice("8N1", "8E1", "8O1", "8N2", "8E2", "8O2", "7N1", "7E1", "7O1", "7N2", "7E2", "7O2")
	return keys{
		"baud":    whole().within(300, 4e6).means("The baud rate. For a serial server it only sets the time-outs"),
		"format":  formats.means("Data bits, parity and stop bits; 8N1 by default"),
		"echo":    boolean().means("The adapter hears what it sends"),
		"gap":     duration().means("Least silence before a request"),
		"timeout": duration().means("Time for a device to answer; by default it follows the model"),
	}
}

func canKeys() keys {
	return keys{
		"bitrate":   oneOf(can.Bitrates...).means("In bit/s"),
		"heartbeat": duration().means("Sends the master's heartbeat, and has every node watch it"),
		"node":      whole().within(1, canopen.MaxNode).means("The master's number in its heartbeat; 127 by default"),
		"timeout":   duration().means("For an SDO reply; 100ms by default"),
	}
}
