package kalman

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"trajbench/filters/internal/vec"
	"trajbench/model"
)

// mode is a kernel for one motion.
type mode interface {
	kernel
	// smoothStep writes the smoothed state of a gain's node, given that of the next step.
	smoothStep(state, next, gain []float64)
	// density returns a node's at a state as peak·exp(exponent), up to a constant.
	density(node, state []float64) (peak, exponent float64)
}

// switching is the kernel for a jump-Markov motion. Each component is an
// interacting multiple model filter (Blom and Bar-Shalom, IEEE TAC 33(8), 1988):
// a node is a node for each mode, and then the modes' probabilities.
type switching struct {
	modes             []mode
	changes           []float64 // change for each motion
	change            float64   // the chance of moving to one given other mode
	state, node, step int       // the sizes of one mode's state, node and gain
	births            int

	priors []float64 // by slot and mode

	nodes, scale, exponents, odds []float64
	circles                       []vec.Circle
	children                      []Child
	matches                       []match
	staged, factors               []float64 // by child: its one Gaussian, and the LDLᵀ of its covariance
	factored                      []bool
	weights, one, work            []float64
}

func newSwitching(modes []mode, change float64, births int) *switching {
	m := len(modes)
	k := &switching{modes: modes, changes: []float64{change / float64(m-1)}, births: births, weights: make([]float64, m)}
	k.state, k.node, k.step = modes[0].sizes()
	k.one, k.work = make([]float64, k.node), make([]float64, (2*k.state+4)*m)
	return k
}

func (k *switching) addMotion(m model.Motion) bool {
	if m.Switching == nil || len(m.Switching.Modes) != len(k.modes) {
		return false
	}
	for j, mode := range k.modes {
		if !mode.addMotion(m.Switching.Modes[j]) {
			return false
		}
	}
	k.changes = append(k.changes, m.Switching.Change/float64(len(k.modes)-1))
	return true
}

func (k *switching) look(sensor int) {
	for _, mode := range k.modes {
		mode.look(sensor)
	}
}

// A gain has for each mode the gain of its mixed node, then the chance of a change, and then the node.
func (k *switching) sizes() (state, node, gain int) {
	return k.state, len(k.modes) * (k.node + 1), len(k.modes)*(k.step+k.node+1) + 1
}

// chances returns the probabilities at the end of a node or a gain.
func (k *switching) chances(of []float64) []float64 { return of[len(of)-len(k.modes):] }

// origins sets weights to the probability of each mode, given that j comes next, and returns the chance of that.
func (k *switching) origins(chances []float64, j int) (prior float64) {
	for i, p := range chances {
		k.weights[i] = p * k.change
	}
	k.weights[j] = chances[j]*(1-k.change*float64(len(chances)-1)) + 1e-100
	for _, w := range k.weights {
		prior += w
	}
	for i, inverse := 0, 1/prior; i < len(k.weights); i++ {
		k.weights[i] *= inverse
	}
	return prior
}

// hold makes slots of the nodes as they are, with no change of mode.
func (k *switching) hold(nodes []float64) {
	m, size := len(k.modes), len(k.modes)*(k.node+1)
	count := len(nodes) / size
	k.priors, k.nodes = vec.Resize(k.priors, count*m), vec.Resize(k.nodes, count*k.node)
	for j, mode := range k.modes {
		for i := range count {
			node := nodes[i*size:][:size]
			k.priors[i*m+j] = k.chances(node)[j] + 1e-100
			copy(k.nodes[i*k.node:][:k.node], node[j*k.node:])
		}
		mode.predict(k.nodes, still)
	}
}

func (k *switching) predict(nodes []float64, motion int) {
	if motion == still {
		k.hold(nodes)
		return
	}
	k.change = k.changes[motion]
	m, size := len(k.modes), len(k.modes)*(k.node+1)
	count := len(nodes) / size
	k.priors, k.nodes = vec.Resize(k.priors, (count+k.births)*m), vec.Resize(k.nodes, count*k.node)
	for j, mode := range k.modes {
		for i := range count {
			node := nodes[i*size:][:size]
			k.priors[i*m+j] = k.origins(k.chances(node), j)
			mode.mix(k.nodes[i*k.node:][:k.node], node, k.node, k.weights)
		}
		mode.predict(k.nodes, motion)
	}
	for i := count * m; i < len(k.priors); i++ {
		k.priors[i] = 1 / float64(m)
	}
}

func (k *switching) expected(slot, axis int) (mean, variance float64) {
	return k.likeliest(slot).expected(slot, axis)
}

func (k *switching) slotGaussian(dst []float64, slot int) { k.likeliest(slot).slotGaussian(dst, slot) }

func (k *switching) likeliest(slot int) mode {
	return k.modes[floats.MaxIdx(k.priors[slot*len(k.modes):][:len(k.modes)])]
}

// expand gives the one Gaussian that has the moments of the modes.
func (k *switching) expand(dst, node []float64) {
	k.modes[0].mix(k.one, node, k.node, k.chances(node))
	k.modes[0].expand(dst, k.one)
}

func (k *switching) locate(xs, ys []float64, scan model.Scan) { k.modes[0].locate(xs, ys, scan) }

// gates widens the first mode's circle until it holds the others.
func (k *switching) gates(circles []vec.Circle, scale []float64, floor float64) {
	m := len(k.modes)
	k.scale, k.circles = vec.Resize(k.scale, len(scale)), vec.Resize(k.circles, len(scale))
	for j, mode := range k.modes {
		for i, s := range scale {
			k.scale[i] = s * k.priors[i*m+j] * float64(m)
		}
		mode.gates(k.circles, k.scale, floor)
		for i, c := range k.circles {
			if all := &circles[i]; j == 0 || all.Size < 0 {
				*all = c
			} else if c.Size >= 0 {
				reach := math.Sqrt(c.Size) + math.Abs(c.X-all.X) + math.Abs(c.Y-all.Y)
				all.Size = max(all.Size, reach*reach)
			}
		}
	}
}

func (k *switching) weigh(dst []Child, exponents []float64, matches []match, scan model.Scan) {
	k.children = vec.Resize(k.children, len(dst))
	clear(dst)
	for j, mode := range k.modes {
		mode.weigh(k.children, exponents, matches, scan)
		vec.Exp(exponents)
		for i, c := range k.children {
			dst[i] = Child{dst[i].Weight + k.priors[int(c.Slot)*len(k.modes)+j]*c.Weight*exponents[i], c.Slot, c.Z}
		}
	}
	clear(exponents)
}

func (k *switching) store(nodes []float64, children []Child, scan model.Scan) {
	m, size := len(k.modes), len(k.modes)*(k.node+1)
	k.matches = k.matches[:0]
	for _, c := range children {
		if c.Z != Missed {
			k.matches = append(k.matches, match{Circle: c.Slot, Point: c.Z})
		}
	}
	n := len(k.matches)
	k.nodes, k.children, k.exponents = vec.Resize(k.nodes, len(children)*k.node), vec.Resize(k.children, n*m), vec.Resize(k.exponents, n*m)
	for j, mode := range k.modes {
		mode.weigh(k.children[j*n:][:n], k.exponents[j*n:][:n], k.matches, scan)
		mode.store(k.nodes, children, scan)
		for i := range children {
			copy(nodes[i*size+j*k.node:], k.nodes[i*k.node:][:k.node])
		}
	}
	for i := range n { // so that the likeliest does not underflow
		most := math.Inf(-1)
		for at := i; at < n*m; at += n {
			most = max(most, k.exponents[at])
		}
		for at := i; at < n*m; at += n {
			k.exponents[at] -= most
		}
	}
	vec.Exp(k.exponents)
	at := 0
	for i, c := range children {
		chances, total := k.chances(nodes[i*size:][:size]), 0.0
		for j := range chances {
			chances[j] = k.priors[int(c.Slot)*m+j]
			if c.Z != Missed {
				chances[j] *= k.children[j*n+at].Weight * k.exponents[j*n+at]
			}
			total += chances[j]
		}
		for j := range chances {
			chances[j] /= total
		}
		at += vec.Count(c.Z != Missed)
	}
}

func (k *switching) mix(dst, nodes []float64, stride int, weights []float64) {
	k.odds = vec.Resize(k.odds, len(weights))
	for j, mode := range k.modes {
		for i, w := range weights {
			k.odds[i] = w*nodes[i*stride+len(k.modes)*k.node+j] + 1e-100
		}
		total := floats.Sum(k.odds)
		floats.Scale(1/total, k.odds)
		mode.mix(dst[j*k.node:][:k.node], nodes[j*k.node:], stride, k.odds)
		k.chances(dst)[j] = total
	}
}

// stage stands each child for the one Gaussian that has its moments.
func (k *switching) stage(circles []vec.Circle, children []Child, scan model.Scan) {
	n, size, whole := k.state, len(k.modes)*(k.node+1), k.state*(k.state+1)
	k.factors = vec.Resize(k.factors, len(children)*max(size, n*n))
	k.staged, k.factored = vec.Resize(k.staged, len(children)*whole), vec.Resize(k.factored, len(children))
	k.store(k.factors, children, scan)
	for i := range children {
		node, g, second := k.factors[i*size:][:size], k.staged[i*whole:][:whole], min(1, n-1)
		k.expand(g, node)
		circles[i], k.factored[i] = vec.Circle{X: g[0], Y: g[second], Size: widest(g[n:], n, second)}, false
	}
}

func (k *switching) near(matches []match, limit float64) []match {
	n, whole := k.state, k.state*(k.state+1)
	return slices.DeleteFunc(matches, func(m match) bool {
		a, b, factors := k.staged[int(m.Circle)*whole:], k.staged[int(m.Point)*whole:], k.factors[int(m.Circle)*n*n:][:n*n]
		if !k.factored[m.Circle] {
			k.factored[m.Circle] = true
			copy(factors, a[n:])
			factorise(factors, n)
		}
		subtract(k.work[:n], a, b, nil)
		return mahalanobis(factors, k.work[:n]) > limit
	})
}

func (k *switching) smootherGain(dst, node []float64, motion int) {
	k.change = k.changes[motion]
	m, chances := len(k.modes), k.chances(node)
	for j, mode := range k.modes {
		k.origins(chances, j)
		mode.mix(k.one, node, k.node, k.weights)
		mode.smootherGain(dst[j*k.step:][:k.step], k.one, motion)
	}
	dst[m*k.step] = k.change
	k.lastGain(dst, node)
}

func (k *switching) lastGain(dst, node []float64) { copy(dst[len(dst)-len(node):], node) }

// smooth takes each mode's mean a step back, and averages them. The probabilities
// are carried back by expectation correction (Barber, JMLR 7, 2006), which weighs each
// mode by its density at the smoothed state, since a manoeuvre shows only in later measurements.
func (k *switching) smooth(states, gains []float64) {
	m, n := len(k.modes), k.state
	size, last, nodes := m*(k.step+k.node+1)+1, len(states)/n-1, m*k.step+1
	chances, earlier, fits, exponents := k.work[:m], k.work[m:][:m], k.work[2*m:][:m], k.work[3*m:][:m]
	means, stepped := k.work[4*m:][:m*n], k.work[(4+n)*m:] // given the mode at a step, and given that at the next
	copy(chances, k.chances(gains[last*size:][:size]))
	clear(states)
	for j, p := range chances {
		copy(means[j*n:][:n], gains[last*size+nodes+j*k.node:])
		addScaled(states[last*n:], p, means[j*n:])
	}
	for t := last - 1; t >= 0; t-- {
		gain, state := gains[t*size:][:size], states[t*n:][:n]
		for j, mode := range k.modes {
			mode.smoothStep(stepped[j*n:], means[j*n:], gain[j*k.step:])
			addScaled(state, chances[j], stepped[j*n:])
		}
		if t == 0 {
			return
		}
		for j, mode := range k.modes {
			fits[j], exponents[j] = mode.density(gain[nodes+j*k.node:], state)
		}
		most := slices.Max(exponents)
		for j, p := range k.chances(gain) {
			fits[j], earlier[j] = fits[j]*p*math.Exp(exponents[j]-most), 0
		}
		floats.Scale(1/floats.Sum(fits), fits)
		clear(means)
		k.change = gain[nodes-1]
		for j, p := range chances {
			k.origins(fits, j)
			for i, w := range k.weights {
				earlier[i] += p*w + 1e-100
				addScaled(means[i*n:][:n], p*w+1e-100, stepped[j*n:])
			}
		}
		for i := range means {
			means[i] /= earlier[i/n]
		}
		chances, earlier = earlier, chances
	}
}
