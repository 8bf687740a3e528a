package match

// A unit of work is one comparison, which takes a nanosecond or two. It is
// counted and not timed, so that an input is refused on every machine or on none.
const (
	baseWork     = 4e9
	workPerState = 10_000
)

// Budget bounds the work of one run, to a few seconds and a share that is linear
// in its states. The zero value is a full one, and nil is one with no bound.
type Budget struct{ used int64 }

// Earn adds the share of so many states.
func (b *Budget) Earn(states int) { b.used -= workPerState * int64(states) }

// Spend counts some work.
func (b *Budget) Spend(work int) {
	if b != nil {
		b.used += int64(work)
	}
}

// Spent reports whether the work has passed the bound.
func (b *Budget) Spent() bool { return b != nil && b.used > baseWork }
