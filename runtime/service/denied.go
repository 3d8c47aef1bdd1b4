package service

import (
	"errors"
	"fmt"
	"syscall"

	"takt/runtime/project"
)

// explainDenied names the right that a low port needs. It returns nil for any other failure.
func explainDenied(address string, err error) error {
	if !errors.Is(err, syscall.EACCES) {
		return nil
	}
	return fmt.Errorf("this user may not listen at %s, since a port below 1024 needs CAP_NET_BIND_SERVICE; choose a higher port, "+
		"or run systemctl edit takt and add that right to AmbientCapabilities and CapabilityBoundingSet", address)
}

func explainModbus(address string, err error) error {
	if denied := explainDenied(address, err); denied != nil {
		return fmt.Errorf("the Modbus server cannot start: %w", denied)
	}
	return fmt.Errorf("the Modbus server cannot start; choose another listen address under serve in %s: %w", project.File, err)
}
