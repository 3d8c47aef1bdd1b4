package ca2150e

import (
	"fmt"
	"slices"
	"strings"

	"takt/devices/model"
)

// check warns of other devices' frames that begin with the meter's address. Other Modbus devices
// ignore a frame with a bad CRC, but this one answers it.
func check(r *model.Review) {
	if r.Protocol != protocolRTU {
		return
	}
	if why := clash(r.Neighbours, r.Address); why != "" {
		r.Warnf(r.AddressAt, "%s has the address %d, %s; give it another address%s, here and in the meter, or a line of its own",
			r.Name, r.Address, why, suggestAddress(r.Neighbours))
	}
}

// clash says why the meter cannot have an address, or returns "".
func clash(neighbours []model.Member, address int) string {
	const answers = "and %s %s (%s) can begin with that byte, %02Xh: a CA2150-E answers such a frame as a damaged one, and garbles the line"
	for _, n := range neighbours {
		first := n.FirstBytes
		if n.Protocol.Name == model.ASCII.Name {
			first.Requests = ":"
		}
		switch {
		case n.Protocol.Name == model.RTU.Name && n.Address == address:
			return "and so has " + n.Name + ": both answer at once"
		case strings.IndexByte(first.Requests, byte(address)) >= 0:
			return fmt.Sprintf(answers, "a request to", n.Name, n.Protocol.Name, address)
		case strings.IndexByte(first.Replies, byte(address)) >= 0:
			return fmt.Sprintf(answers, "a reply from", n.Name, n.Protocol.Name, address)
		}
	}
	return ""
}

func suggestAddress(neighbours []model.Member) string {
	for address := protocolRTU.LowAddress; address <= protocolRTU.HighAddress; address++ {
		taken := slices.ContainsFunc(neighbours, func(n model.Member) bool { return n.Address == address })
		if !taken && clash(neighbours, address) == "" {
			return fmt.Sprint(", such as ", address)
		}
	}
	return ""
}
