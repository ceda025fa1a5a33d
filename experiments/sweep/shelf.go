package sweep

import "sync"

// largestShelf, in bytes, is room for the trained weights of all the runs of treves2004's figures.
const largestShelf = 320 << 20

// shelf is an experiments.Shelf in memory, which forgets the oldest work when it is full.
type shelf struct {
	mu    sync.Mutex
	room  int      // the bytes that are still free
	keys  []string // the oldest first
	works map[string][]byte
}

// openShelf gives a reproduction the shelf that all its stages share.
// It takes a small part of the memory that the runs in progress leave spare.
func (b *batch) openShelf(spare float64) {
	if b.kind == kindReproduce && b.shelf == nil {
		b.shelf = &shelf{room: int(min(max(0, spare)/8, largestShelf)), works: map[string][]byte{}}
	}
}

func (s *shelf) Put(key string, work []byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if _, known := s.works[key]; known {
		return
	}
	s.works[key], s.keys, s.room = work, append(s.keys, key), s.room-len(work)
	for ; s.room < 0; s.keys = s.keys[1:] {
		s.room += len(s.works[s.keys[0]])
		delete(s.works, s.keys[0])
	}
}

func (s *shelf) Get(key string) []byte {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.works[key]
}
