package programs

import "testing"

func TestAVariableThatDoesNotExistIsAnErrorButOneThatIsNilIsNot(t *testing.T) {
	startOne(t, `
		local unset, job
		local count, queue, other = 1, {}, {speed = 1}
		local cfg = {limit = 5, spare = nil, inner = {gain = 2}}
		local seen, group = {}, cell
		later = nil
		function scan()
			if mem.a then job = {id = 1}; cfg.peak = 1; later = 1; queue[1] = {kg = 1} end
			for _, name in ipairs{"left"} do seen[name] = mem.a or nil end
		end`).run(1).expect(
		"p.unset=-", "p.later=-", "p.job.id=-", "p.cfg.spare=-", "p.cfg.peak=-", "p.queue[3]=-", "p.queue[1].kg=-", "p.seen.left=-",
		`p.cuont=the program p has no file-level variable cuont; did you mean "count"?`,
		`p.cfg.limt=p.cfg.limt: the table has no field limt; did you mean "limit"?`,
		`p.cfg.inner.gian=p.cfg.inner.gian: the table has no field gian; did you mean "gain"?`,
		"p.cfg.speed=p.cfg.speed: the table has no field speed; choose from limit, inner",
		"p.job.idd=p.job.idd: there is no field idd, since the value before it is nil",
		"p.count.value=p.count.value: there is no field value, since the value before it is 1",
		"p.group.net=p.group.net: this variable holds the tags of cell; read a tag by its own name",
	)
}
