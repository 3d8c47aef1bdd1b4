package api

import (
	"cmp"
	"net/http"

	"takt/runtime/controller"
)

func (s *server) saveGroup(_ http.ResponseWriter, r *http.Request) (any, error) {
	return s.SaveGroup(r.Context(), r.PathValue("group"))
}

func (s *server) loadGroup(w http.ResponseWriter, r *http.Request) (any, error) {
	var file controller.GroupFile
	if err := decode(w, r, &file, maxEdits); err != nil {
		return nil, err
	}
	file.Name = cmp.Or(file.Name, "text")
	return s.LoadGroupIf(r.Context(), r.PathValue("group"), file, who(r), func(change *controller.Change) (err error) {
		change.Tag, err = s.permitChange(r, change.Tag, change.Value)
		return err
	})
}
