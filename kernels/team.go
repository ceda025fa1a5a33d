package kernels

import (
	"runtime"
	"sync/atomic"
)

// team is the threads that one matrix uses: the caller's, and some of a crew's.
type team struct {
	helpers int
	crew    *crew // nil until needed
}

// ShareThreads makes m use the same helper threads as another matrix, so that
// each finds them still awake from the other's work. The two must not then be
// used concurrently.
func (m *Matrix) ShareThreads(other *Matrix) {
	if other.team.crew == nil {
		other.team.crew = new(crew)
	}
	m.team.crew = other.team.crew
}

func (t *team) resize(threads int) { t.helpers = max(threads-1, 0) }

func (t *team) size() int { return t.helpers + 1 }

// run calls work for every task, and returns when all are done.
func (t *team) run(tasks int, work func(thread, task int)) {
	if t.helpers == 0 {
		for task := range tasks {
			work(0, task)
		}
		return
	}
	if t.crew == nil {
		t.crew = new(crew)
	}
	t.crew.run(t.size(), tasks, work)
}

// share returns the part of 0 to n that falls to one of several tasks.
func share(n, task, tasks int) (from, to int) { return n * task / tasks, n * (task + 1) / tasks }

// split returns into how many tasks to cut n items.
func (t *team) split(n int) int { return min(n, 1+32*t.helpers) }

// crew shares numbered tasks among threads without allocating. Threads take the
// next task as they come free, so one that starts late costs nothing. Waking a
// thread can take as long as a whole product, so helpers stay for a moment
// after their last task, and then end.
type crew struct {
	helpers []*helper
	work    func(thread, task int)
	tasks   int
	// offer has the threads that may take part in its upper half, and the tasks not
	// yet taken in its lower. They change as one, since a helper may look at any time.
	offer      atomic.Uint64
	unfinished atomic.Int64
}

type helper struct {
	awake atomic.Bool
	start func()
}

// A waiting thread checks for work looks times between yields, and a helper ends
// after patience yields with no task: about half a millisecond.
const looks, patience = 1024, 1024

func (c *crew) run(threads, tasks int, work func(thread, task int)) {
	for len(c.helpers) < threads-1 {
		c.hire()
	}
	c.work, c.tasks = work, tasks
	c.unfinished.Store(int64(tasks))
	c.offer.Store(uint64(threads)<<32 | uint64(tasks))
	for _, h := range c.helpers[:threads-1] {
		if !h.awake.Load() {
			h.awake.Store(true)
			go h.start()
		}
	}
	for c.doTask(0) {
	}
	for look := 1; c.unfinished.Load() > 0; look++ {
		if look%looks == 0 {
			runtime.Gosched()
		}
	}
}

func (c *crew) hire() {
	h, thread := new(helper), len(c.helpers)+1
	h.start = func() {
		for look := 1; look < looks*patience; look++ {
			if c.doTask(thread) {
				look = 0
			} else if look%looks == 0 {
				runtime.Gosched()
			}
		}
		h.awake.Store(false)
	}
	c.helpers = append(c.helpers, h)
}

// doTask does the next task, or returns false if there is none for this thread.
func (c *crew) doTask(thread int) bool {
	for {
		offer := c.offer.Load()
		left := int(uint32(offer))
		if left == 0 || thread >= int(offer>>32) {
			return false
		}
		if c.offer.CompareAndSwap(offer, offer-1) {
			c.work(thread, c.tasks-left)
			c.unfinished.Add(-1)
			return true
		}
	}
}
