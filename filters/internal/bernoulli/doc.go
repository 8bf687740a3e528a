// Package bernoulli is the multi-Bernoulli family. TPMB and LMB keep one
// Bernoulli for each target, and TPMBM and GLMB a mixture of global hypotheses.
// The first of each two has Poisson births, and the second labelled ones.
//
// The words are those of García-Fernández, Williams, Granström and Svensson,
// IEEE TAES 54(4), 2018. A target is what one first detection may have come
// from. A local hypothesis is one history of that target's measurements, with its
// Bernoulli. A global hypothesis has at most one local hypothesis of each target.
// A cluster is some targets whose global hypotheses are independent of all others.
package bernoulli
