package canopen

// Standard returns the objects that every node has, for a simulator's dictionary.
func Standard(deviceType uint32, heartbeat bool) []Object {
	objects := []Object{
		{Address: atDeviceType, Type: Uint32, Access: ReadOnly, Default: uint64(deviceType)},
		{Address: atErrors, Type: Uint8, Access: ReadOnly},
		{Address: At(0x1006, 0), Type: Uint32, Access: ReadWrite}, // the time between two SYNCs, in µs
		{Address: atGuardTime, Type: Uint16, Access: ReadWrite},
		{Address: atLifeFactor, Type: Uint8, Access: ReadWrite},
		{Address: AtStore, Type: Uint32, Access: ReadWrite, Default: 1},
		{Address: atRestore, Type: Uint32, Access: ReadWrite, Default: 1},
	}
	if heartbeat {
		objects = append(objects, Object{Address: atHeartbeat, Type: Uint16, Access: ReadWrite}, Object{Address: atConsumer, Type: Uint32, Access: ReadWrite})
	}
	return objects
}

// TPDOObjects returns a TPDO's parameters, counted from 0, for a simulator's dictionary.
// It has room for spec.Slots objects, and carries the given ones at first.
func TPDOObjects(number int, spec PDO, transmission uint8, carries ...Object) []Object {
	objects := pdoObjects(tpdoIndex+uint16(number), idTPDO+0x100*uint64(number), spec, transmission, carries)
	if spec.OwnTimer {
		return objects
	}
	return append(objects,
		Object{Address: At(tpdoIndex+uint16(number), subInhibit), Type: Uint16, Access: ReadWrite},
		Object{Address: At(tpdoIndex+uint16(number), subTimer), Type: Uint16, Access: ReadWrite})
}

// RPDOObjects is TPDOObjects for an RPDO.
func RPDOObjects(number int, spec PDO, carries ...Object) []Object {
	return pdoObjects(rpdoIndex+uint16(number), idRPDO+0x100*uint64(number), spec, typeProfiled, carries)
}

func pdoObjects(index uint16, id uint64, spec PDO, transmission uint8, carries []Object) []Object {
	access := ReadWrite
	if spec.Slots == 0 {
		access = ReadOnly
	}
	objects := []Object{
		{Address: At(index, subCOBID), Type: Uint32, Access: ReadWrite, Default: id},
		{Address: At(index, subType), Type: Uint8, Access: ReadWrite, Default: uint64(transmission)},
		{Address: At(index+mappingOffset, 0), Type: Uint8, Access: access, Default: uint64(len(carries))},
	}
	for i := range max(spec.Slots, len(carries)) {
		entry := Object{Address: At(index+mappingOffset, uint8(i+1)), Type: Uint32, Access: access}
		if i < len(carries) {
			entry.Default = mappingEntry(carries[i].Address, carries[i].Type.Number().Bits)
		}
		objects = append(objects, entry)
	}
	return objects
}
