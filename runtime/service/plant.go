package service

import (
	"net"

	"takt/runtime/controller"
	"takt/runtime/publish"
	"takt/runtime/scada"
)

// servePlant starts what the project lists under serve.
func servePlant(c *controller.Controller, dir string) (stop func(), err error) {
	serve, stopModbus := c.Build().Serve, func() {}
	if serve.Modbus != nil {
		listener, err := net.Listen("tcp", serve.Modbus.Listen)
		if err != nil {
			return nil, explainModbus(serve.Modbus.Listen, err)
		}
		stopModbus = scada.Serve(c, listener)
	}
	stopMQTT := publish.Start(c, dir)
	return func() { stopModbus(); stopMQTT() }, nil
}
