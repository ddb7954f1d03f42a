// Package binomial fits a model of prevalence to counts of positives by maximum
// likelihood, within bounds, and gives profile-likelihood intervals.
//
// Fits maximise the binomial likelihood from several starting points, by Fisher scoring within bounds and then Nelder-Mead. Searching bounded
// parameters on their own scale, not as logits, lets an estimate such as "no waning" land exactly on 0.
package binomial
