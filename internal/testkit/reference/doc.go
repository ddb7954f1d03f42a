// Package reference holds, in its test files, a plain simulator of the same model as
// package engine: every person, every week, every genotype, with ordinary random numbers.
//
// It is written from the model's description. From the engine it takes only the types of
// its input and output and the parameters' default values, so a fault in either program
// shows as a disagreement between them. It is also the baseline of the speed benchmark.
//
// A change to a rule of the model must be made in both. See docs/testing.md.
package reference
