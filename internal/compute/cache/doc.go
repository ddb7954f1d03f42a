// Package cache keeps burnt-in states on disk, so that a study whose scenarios, prices or end have changed need not simulate them again.
// Nothing depends on it: a file that is missing, damaged or of another build is passed over, and so is a failure to write one.
//
// A state serves a study with the same country, parameters, agents, start, first year of any history, and seed. It takes about 55 bytes an agent, and
// those that were used longest ago go first. Verifying uses none.
package cache
