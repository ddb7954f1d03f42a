// Package expected follows the cancers that a run's infections lead to on average, which have far less noise than those that they happen to.
//
// Each real infection adds 1 to the expected number in its state. Those numbers then move by the chances of the natural history, a year at
// a time, and take no notice of what the real infection draws. Whatever else happens to a real infection or cancer is a [Jump]: treatment takes 1 out of
// the state that it was really in, and HIV moves 1 to other rates. The expected numbers thus keep the mean of the real ones, and may go below 0.
//
// What happens at the share u of a year is entered as 1 − u on the New Year's Day before it, and u on the one after.
//
// The numbers are kept by birth cohort, genotype and HIV status, and change so:
//
//   - A woman without cancer gets a high-risk infection, or one reappears: they gain 1.
//   - A year passes: they move by the chances of the natural history, through the stages of cancer to diagnosis and death. What the real infection
//     drew plays no part.
//   - Women die of other causes than HIV: they lose the share of their cohort that really died.
//   - Treatment, a therapeutic vaccine, a death from HIV or another genotype's cancer ends a real infection: they lose 1, in the state that it was
//     really in.
//   - A woman's HIV changes, or screening finds her cancer: they move 1 to the new state.
//   - A cohort is offered screening or therapy: they lose the share of lesions that such offers removed in earlier years, for its coverage, and take
//     back that share of the real ones.
//
// The yearly step is an approximation. Where cancer rises steeply with age or from one cohort to the next, it can move a few percent of a band's
// cases to the next: estimates at 20-29 are 2% to 7% high. In total, about 0.3% of the estimates is that bias. Doses, tests, treatments of precancer
// and warts are not estimated.
package expected
