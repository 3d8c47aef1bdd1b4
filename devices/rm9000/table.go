package rm9000

import (
	"fmt"
	"slices"

	"takt/devices/model/opt"
	"takt/io/canopen"
	"takt/scan"
)

// The order in which objects get a place in a PDO.
const (
	fastPosition = 1 + iota
	fastCams
	fastAlarms
	fastSpeed
	fastArea
)

// The order in which lost settings are put back. Levels and all the rest have rank 0.
const (
	rankResolution = -2
	rankRange      = -1 // it must suit the resolution
	rankEnable     = 1  // a switch comes on once its levels are in place
)

func table(n *numbering) []row {
	return slices.Concat(positionRows(), speedRows(), limitRows(), camRows(), healthRows(), storageRows(), identityRows(), busRows(n))
}

func positionRows() []row {
	return []row{
		sensed("position", position, "In steps, from 0 to just below `scaling.total_steps`", opt.Mask(maxPosition), inSteps, opt.Fast(fastPosition)),
		command("preset", preset, "Makes the shaft's present place this position; lost at a restart without `save()`", reachable, inSteps),
		input("last_preset", preset, "The position that was last preset", inSteps, opt.Swept),
		input("offset", offset, "By how much the preset shifts the position", inSteps, opt.Swept),
		setting("direction", operating, "The way of turning that counts up, looking at the shaft", bit(reverseBit), words("cw", "ccw"), opt.Rank(rankResolution)),
		setting("scaling.enabled", operating, "The two settings below apply; otherwise the physical resolution does", bit(scalingBit), opt.Rank(rankResolution)),
		setting("scaling.steps_per_turn", stepsPerTurn, "At most `physical.steps_per_turn`", span(2, 1<<16), opt.Rank(rankResolution)),
		setting("scaling.total_steps", totalSteps, "Where the position wraps to 0; at most `scaling.steps_per_turn` times `physical.turns`", span(2, maxPosition+1), opt.Rank(rankRange)),
	}
}

func speedRows() []row {
	measuring := opt.GoodIf(speedEnabled, func(_ scan.Value, bits uint64) bool { return bits != 0 })
	return []row{
		sensed("speed", speed, "Negative while the position falls; `bad` unless `speed_control.enabled`", opt.Unit("steps/s"), opt.Fast(fastSpeed), measuring),
		setting("speed_control.enabled", speedEnabled, "It measures the speed; off from the factory", opt.OnOff),
		setting("speed_control.filter", speedFilter, "The time over which it does: 0.005, 0.05 or 0.5", opt.OneOf(scan.Real, speedFilters, nil), opt.Unit("s")),
	}
}

func limitRows() []row {
	return []row{
		sensed("limit_min.active", position, "The position is at or below the level", bit(minFlag)),
		setting("limit_min.enabled", switches, "The lower limit switch works", bit(minEnableBit), opt.Rank(rankEnable)),
		setting("limit_min.level", minLevel, "Where it switches, and the low end of the work area", reachable, inSteps),
		sensed("limit_max.active", position, "The position is at or above the level", bit(maxFlag)),
		setting("limit_max.enabled", switches, "The upper limit switch works", bit(maxEnableBit), opt.Rank(rankEnable)),
		setting("limit_max.level", maxLevel, "Where it switches, and the high end of the work area", reachable, inSteps),
		sensed("work_area.outside", areaState, "The position has left the work area", bit(outsideBit), opt.Fast(fastArea)),
		sensed("work_area.above", areaState, "It is above `limit_max.level`", bit(aboveBit)),
		sensed("work_area.below", areaState, "It is below `limit_min.level`", bit(belowBit)),
	}
}

func camRows() (rows []row) {
	for cam := range cams {
		name := fmt.Sprintf("cam%d.", cam+1)
		rows = append(rows,
			sensed(name+"active", camStates, "The cam's state", bit(cam), opt.Fast(fastCams)),
			setting(name+"enabled", camsEnabled, "The cam works", bit(cam), opt.Rank(rankEnable)),
			setting(name+"inverted", camsInverted, "It is active outside its span instead", bit(cam)),
			setting(name+"low", camLow(cam), "Where its span begins", span(0, maxPosition), inSteps),
			setting(name+"high", camHigh(cam), "Where its span ends", span(0, maxPosition), inSteps),
			setting(name+"hysteresis", camHysteresis(cam), "How far the position must leave the span", inSteps),
		)
	}
	return rows
}

func healthRows() []row {
	return []row{
		input("alarms", alarms, "Its alarm bits; any of them makes the position `bad`", opt.Optional, opt.Fast(fastAlarms)),
		input("warnings", warnings, "Its warning bits, which change no quality", opt.Optional),
		input("supported.alarms", knownAlarms, "The alarm bits that it can set", opt.Optional, opt.Once),
		input("supported.warnings", knownWarnings, "The warning bits that it can set", opt.Optional, opt.Once),
		input("status", status, "The operating parameters in force: bit 0 is `ccw`, bit 2 scaling", opt.Swept),
		input("errors.register", readOnly(0x1001, 0, canopen.Uint8), "The kinds of error that are present", opt.Swept),
		input("errors.count", errorCount, "Errors in its history", opt.Swept),
		input("errors.last", lastError, "The newest of them, with the emergency code in the lower 16 bits", opt.Optional, opt.Swept),
		input("errors.previous", previousError, "The one before", opt.Optional, opt.Swept),
		command("errors.clear", errorCount, "Empties the history", opt.Sends(0)),
	}
}

func storageRows() []row {
	rows := []row{
		command("save", parameter(0x1010, 1, canopen.Uint32), "Stores the settings and the preset in its EEPROM", opt.Sends(canopen.StoreWord)),
		command("save_and_restart", restart, "Stores them, and restarts with `can.node` and `can.bitrate`", opt.Sends(restartWord), opt.Locked),
		command("factory_reset", parameter(0x1011, 1, canopen.Uint32), "Brings back the factory's settings at the next restart", opt.Sends(canopen.RestoreWord), opt.Locked),
		setting("configuration.date", parameter(0x1020, 1, canopen.Uint32), "A number of your choice, to mark a configuration"),
		setting("configuration.time", parameter(0x1020, 2, canopen.Uint32), "A second one"),
	}
	for n := uint8(1); n <= 4; n++ {
		rows = append(rows, setting(fmt.Sprintf("storage%d", n), parameter(0x2160, n, canopen.Uint32), "A number of your choice, which `save()` keeps"))
	}
	return rows
}

func identityRows() []row {
	return []row{
		input("identity.model", readOnly(0x1008, 0, canopen.String), "Its name", opt.Once),
		input("identity.hardware", readOnly(0x1009, 0, canopen.String), "The version of its hardware", opt.Once),
		input("identity.software", readOnly(0x100A, 0, canopen.String), "The version of its software", opt.Once),
		input("identity.type", readOnly(0x1000, 0, canopen.Uint32), "Its kind, with the profile 406 in the lower 16 bits", opt.Once),
		input("identity.vendor", readOnly(0x1018, 1, canopen.Uint32), "ifm is 69666Dh", opt.Once),
		input("identity.product", readOnly(0x1018, 2, canopen.Uint32), "Its product code", opt.Once),
		input("identity.revision", readOnly(0x1018, 3, canopen.Uint32), "Its revision", opt.Once),
		input("identity.serial", readOnly(0x1018, 4, canopen.Uint32), "Its serial number", opt.Once),
		input("identity.profile_version", versions, "Major in the upper byte, minor in the lower", opt.Mask(0xFFFF), opt.Once),
		input("identity.software_version", versions, "Major in the upper byte, minor in the lower", opt.Mask(0xFFFF<<16), opt.Once),
		input("physical.steps_per_turn", discSteps, "Its resolution without scaling", opt.Once),
		input("physical.turns", gearTurns, "The turns that it can tell apart", opt.Once),
		input("physical.offset", readOnly(0x650A, 1, canopen.Int32), "The maker's offset", opt.Once),
		input("physical.min", readOnly(0x650A, 2, canopen.Int32), "The maker's lowest position", opt.Once),
		input("physical.max", readOnly(0x650A, 3, canopen.Int32), "The maker's highest position", opt.Once),
	}
}

func busRows(n *numbering) []row {
	return []row{
		setting("can.node", nodeNumber, "Its node number, once saved and restarted", n.convert, opt.Locked),
		setting("can.bitrate", bitrate, "Its bit rate, once saved and restarted", opt.OneOf(scan.Int, bitrates, nil), opt.Unit("bit/s"), opt.Locked),
		setting("can.on_error", parameter(0x1029, 1, canopen.Uint8), "Its state after it has lost the master", words("pre_operational", "unchanged", "stopped")),
	}
}
