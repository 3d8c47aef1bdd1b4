package project

import (
	"slices"
	"strings"

	"takt/devices/model"
	"takt/internal/diag"
	"takt/scan"
)

// findWarnings gathers those of every checker. It is for a build without errors.
func (b *Build) findWarnings(found diag.Warnings) diag.Warnings {
	found = append(found, b.memoryWarnings()...)
	found = append(found, b.logWarnings()...)
	assigned := b.assignedSettings()
	for _, d := range b.Devices {
		if d.Model.Check != nil {
			r := b.review(d, assigned[d.Name])
			d.Model.Check(r)
			found = append(found, r.Warnings...)
		}
	}
	return append(found, b.Set.Warnings()...).Report(b.Sources)
}

// assignedSettings returns the settings that the programs keep, by device.
func (b *Build) assignedSettings() map[string][]model.Kept {
	kept := map[string][]model.Kept{}
	for _, a := range b.Set.Settings() {
		device, setting, _ := strings.Cut(a.Tag, ".")
		k := model.Kept{Setting: setting, At: model.Place{File: a.File, Line: a.Line}}
		if a.Literal != "" {
			k.Value = scan.TextValue(a.Literal)
		}
		kept[device] = append(kept[device], k)
	}
	return kept
}

func (p *Project) review(d *Device, assigned []model.Kept) *model.Review {
	r := &model.Review{
		Member: d.member(), Format: d.Bus.Serial.Format, Kept: slices.Concat(d.kept, assigned),
		AddressAt: at(d.addressLine), FormatAt: at(d.Bus.formatLine),
	}
	for _, other := range p.DevicesOn(d.Bus) {
		if other != d {
			r.Neighbours = append(r.Neighbours, other.member())
		}
	}
	return r
}

func (d *Device) member() model.Member {
	return model.Member{Name: d.Name, Protocol: d.Protocol, Address: d.Address, FirstBytes: d.FirstBytes}
}

func at(line int) model.Place { return model.Place{File: File, Line: line} }
