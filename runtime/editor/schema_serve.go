package editor

import "takt/devices/anymodbus"

func serve() *schema {
	return object(keys{
		"modbus": modbusServer().means("A Modbus TCP server, for SCADA and panels"),
		"mqtt":   publishing().means("Tags, alarms and events on a broker"),
	})
}

func modbusServer() *schema {
	mapping := object(fieldKeys().with(keys{
		"tag":   text().means("The tag or the command"),
		"write": boolean().means("Clients may write it"),
		"hold":  boolean().means("While it is not good, clients get its last good value and no exception"),
	}), "tag")
	return object(keys{
		"listen": text().means("Address and port; 127.0.0.1:1502 by default"),
		"allow":  list(text()).means("The addresses and networks of the clients; all by default"),
		"order":  choice(anymodbus.Orders...).means("The default byte order"),
		"gaps":   choice("refuse", "zero").means("What a read of an address that is not in the map gets: exception 2, or 0"),
		"map":    list(mapping).means("Nothing else is served"),
	}, "map")
}

func publishing() *schema {
	pattern := text().means("A tag, a group, or a pattern with *")
	deadband := number().means("A number is published when it has moved by more than this")
	return object(brokerKeys().with(keys{
		"broker":    brokerURL(),
		"prefix":    text().means("Begins every topic, as in line1/press"),
		"publish":   list(anyOf(pattern, object(keys{"tag": pattern, "deadband": deadband}, "tag"))).means("Nothing else is published"),
		"write":     list(pattern).means("Nothing else can be written"),
		"deadband":  deadband,
		"every":     duration().means("Time between two looks at the tags; 50ms by default"),
		"heartbeat": duration().means("Other controllers miss this one after three; 1s by default"),
		"buffer":    whole().within(0, 1e6).means("Changes that wait while the broker is away; 10000 by default"),
	}), "broker", "prefix")
}

func brokerURL() *schema { return text().means("The broker, as in tcp://HOST:1883 or tls://HOST:8883") }

func brokerKeys() keys {
	return keys{
		"credentials": text().means("A file with the line user:password"),
		"ca":          text().means("A PEM file with the authorities to trust"),
		"cert":        text().means("A PEM file with this client's certificate"),
		"key":         text().means("A PEM file with that certificate's key"),
	}
}
