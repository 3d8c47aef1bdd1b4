package editor

import (
	"takt/devices/anycanopen"
	"takt/devices/anymodbus"
	"takt/devices/model"
	"takt/devices/peer"
	"takt/io/modbus"
)

// ownKeys describes a model's Keys. The models that have some are those whose tags the project declares.
func ownKeys(m *model.Model) keys {
	switch m {
	case anymodbus.Model:
		return keys{
			"profile":        profileKey(),
			"tags":           named(dottedName, modbusTag()).means("The coils and registers that the project uses"),
			"order":          choice(anymodbus.Orders...).means("The default byte order of its tags"),
			"max_registers":  whole().within(1, modbus.MaxReadRegisters).means("The most that one request may ask for; 125 by default"),
			"bridge":         anyOf(whole().within(0, modbus.MaxReadRegisters), choice("none")).means("How many unused addresses a read may span; 0 by default. With none, each value has its own request"),
			"write_function": oneOf(6, 16).means("16, for a device that lacks function 6"),
		}
	case peer.Model:
		tag := object(typedKeys().with(keys{"from": text().means("Its name there, if that differs")}), "type")
		return keys{
			"prefix": text().means("The other controller's, under serve"),
			"tags":   named(dottedName, tag).means("Those of its published tags that the project uses"),
		}
	case anycanopen.Model:
		return keys{
			"profile": profileKey(),
			"eds":     text().means("The maker's EDS file, or a DCF file, in the project's folder"),
			"tags":    named(dottedName, canopenTag()).means("The objects that the project uses"),
		}
	}
	return nil
}

func profileKey() *schema {
	return text().means("A file with the tags and keys of this kind of device, as in profiles/meter.yaml")
}

func modbusTag() *schema {
	return object(pointKeys().with(fieldKeys()).with(keys{"write_only": boolean().means("An output that the device will not read back")}))
}

func fieldKeys() keys {
	return keys{
		"coil":     whole().within(0, 0xFFFF).means("Zero-based address of a coil"),
		"discrete": whole().within(0, 0xFFFF).means("Zero-based address of a discrete input"),
		"holding":  whole().within(0, 0xFFFF).means("Zero-based address of a holding register: 40001 is 0"),
		"input":    whole().within(0, 0xFFFF).means("Zero-based address of an input register: 30001 is 0"),
		"type":     choice("bool", "int16", "uint16", "int32", "uint32", "int64", "uint64", "float32", "float64", "text").means("uint16 by default, for a register"),
		"bit":      whole().within(0, 15).means("One bit of a register"),
		"length":   whole().within(1, 2*modbus.MaxWriteRegisters).means("Of a text, in bytes"),
		"order":    choice(anymodbus.Orders...).means("Of the bytes on the wire, where a is the most significant; abcd by default"),
		"scale":    number().means("The value is raw × scale + offset"),
		"offset":   number().means("The value is raw × scale + offset"),
	}
}

func canopenTag() *schema {
	return object(pointKeys().with(keys{
		"object": text().means(`Its address in hexadecimal, as in "6200:01", or its name in the file`),
		"bit":    whole().within(0, 63).means("One bit of a whole number. Writing it keeps the other bits"),
	})) // object is not required, since a profile may give it
}

func pointKeys() keys {
	return keys{
		"kind":     choice("input", "output", "setting", "command").means("input by default"),
		"scale":    number().means("The value is raw × scale + offset"),
		"offset":   number().means("The value is raw × scale + offset"),
		"min":      number().means("An output is clamped to it, and a setting below it is not sent"),
		"max":      number().means("An output is clamped to it, and a setting above it is not sent"),
		"unit":     text().means("Shown with the tag"),
		"help":     text().means("Shown with the tag"),
		"value":    text().means("What a command always writes"),
		"volatile": boolean().means("A setting that the device keeps in RAM, so that frequent writes raise no alarm"),
		"wears":    boolean().means("A command that writes to the device's EEPROM, so that frequent calls raise an alarm"),
		"refresh":  duration().means("An output is also sent at this interval, for a device with a watchdog"),
		"count":    whole().within(1, model.MaxCount).means("Makes an array of so many neighbouring values, whose indices count from 1"),
		"invert":   boolean().means("The tag is true where the device has 0. The safe value false then puts 1 on the wire"),
		"invalid":  list(text()).means("Raw values by which the device says that an input has no value, as in [0x8000]"),
	}
}
