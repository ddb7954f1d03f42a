// Package search finds the best of a study's plans, and the order in which to add their options, while simulating few of them.
// It chooses what to simulate, and leaves the simulating to its caller. It goes so:
//
//   - The offers give each plan's doses and first tests without a run. A crude static model guesses what it averts. Its numbers are assumptions, in
//     rough.go.
//   - A Gaussian process learns, from the plans simulated so far, how wrong those two are for each option.
//   - Each round simulates the plan that could be the best within the limit, and the one that would change the frontier most. Every option is in one
//     plan at least.
//   - It stops at max_plans, or when nothing could add 0.2%. Countries then take the best buys in turn, and make any exchange between two of them
//     that gains. For one or two countries that is exact.
//
// max_plans is by default a third of the plans less four, from 12 to 80, and at least two for each option and two more. The base, the winner and its
// two nearest rivals run again with the seed plus 1,000,000. The runs are kept in trials/ and confirmation/, as ordinary folders with keep: outcomes.
//
// make check-search runs eight grids of 48 or 51 plans in full, on 4 sets of 50,000 agents, and replays the search at every limit that parts two
// plans. The grids of Benin and Peru were not in view when the constants were set.
package search
