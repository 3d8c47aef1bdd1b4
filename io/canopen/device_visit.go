package canopen

import "takt/io/driver"

// Visit implements driver.Visitor. It leaves the node's state, PDOs and guarding as they are.
func (d *Device) Visit() error {
	d.visiting = true
	_, err := accepted(d.ping())
	return err
}

// writeAsVisitor is for a row that wants pre-operational, on a node that an earlier master may have left
// running. It stays pre-operational, as after a power-up, until a controller starts it.
func (d *Device) writeAsVisitor(order *driver.Order) error {
	if err := d.node.Command(EnterPreOperational); err != nil {
		return err
	}
	return d.writeBySDO(order)
}
