// Package bernoulli is the multi-Bernoulli family. TPMB and LMB keep one
// Bernoulli for each target, and TPMBM and GLMB a mixture of global hypotheses.
// The first of each two has Poisson births, and the second labelled ones.
package bernoulli
