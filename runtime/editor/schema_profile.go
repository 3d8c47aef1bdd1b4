package editor

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"takt/devices"
	"takt/runtime/project"
)

const profileSchemaFile = Folder + "/profile.schema.json"

// profileSchema describes a profile. One that names no model may be for any that takes profiles.
func profileSchema() *schema {
	s := &schema{Draft: "http://json-schema.org/draft-07/schema#", Description: "The tags and keys of a kind of device", Definitions: keys{}}
	for _, m := range devices.Models {
		if !slices.Contains(m.Keys, "profile") {
			continue
		}
		k := modelKeys(m, s.Definitions).with(keys{"model": choice(m.Name).means("The model that the profile is for")})
		for _, key := range project.NotInProfile {
			delete(k, key)
		}
		s.AnyOf = append(s.AnyOf, s.Definitions.define(m.Name, object(k).means(m.Title)))
	}
	return s
}

// profileFiles returns the schema of profiles, if the project has any, and how to use it.
func profileFiles(dir string) (files []file, advice []string, err error) {
	profiles := slices.Compact(slices.Sorted(slices.Values(project.ProfileFiles(os.DirFS(dir)))))
	if len(profiles) == 0 {
		return nil, nil, nil
	}
	for _, name := range profiles {
		if !mentions(dir, name, "$schema") {
			up := strings.Repeat("../", strings.Count(name, "/"))
			advice = append(advice, fmt.Sprintf("For completion in %s, begin it with: # yaml-language-server: $schema=%s%s", name, up, profileSchemaFile))
		}
	}
	data, err := profileSchema().encode()
	return []file{{profileSchemaFile, data}}, advice, err
}
