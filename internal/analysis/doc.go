// Package analysis turns a run's tables into outcomes for a real population: cancers averted,
// the year of elimination, costs and the rest. It reads a results folder and never writes to it.
//
// Scenarios are compared within a run, replicates are averaged within a parameter set, and only
// then are the sets summarised. docs/outcomes.md says how to read the outcomes.
//
// Costs are priced here, from the engine's counts of each product, so a stored run and a new one are priced by the same code. They and the DALYs are
// linear in every input that can have a range, so one pass also gives what each end of each range adds.
//
// # Means and errors
//
// Percentiles are interpolated as in R and NumPy. The mean of a ratio is the ratio of the two means. Its percentiles are those of the sets' own
// ratios. For nnv and icer, a set that averts nothing ranks above all others, and a percentile that touches one is null.
//
// The JSON names the monte_carlo_method:
//
//   - replicates, with two replicates or more: the variance between replicates, pooled over sets; ratios by the delta method. Not for
//     elimination_year.
//   - rule, with one replicate: a rule that was fitted to replicates. Only for incidence, mortality, cases, deaths, what is averted of those and of
//     DALYs, nnv, icer and treatments_per_death_averted.
//   - counts, with one replicate, in a folder of format 1: the same measures, with cancers and deaths as Poisson counts. It leaves out chance in
//     transmission, so it is a lower bound.
//
// In the rule, let P be the variance that a year's weighted cancers would have as Poisson counts, or for a difference those that differ. noise.go has
// the multiples of P that are new each year, and that last. The values were fitted to the spread of 24 replicates of 40,000 agents, in three sets
// each of five countries and five scenarios, for totals over 10 to 100 years. One set's true error was typically within 17% of the rule's.
//
// A study's precision is reached when the error is measured on eight degrees of freedom or more, or is half of it by the rule. A lone scenario is
// judged by its cases.
//
// # From simulated to real people
//
//   - Old ages. A small run has few of the very old. Ages from 95 are pooled, and younger bands join the pool until it has 50 person-years. An empty
//     band then loses no cases, and one chance case cannot stand for thousands.
//   - Women whom a programme's cancer treatment keeps alive are left out of the person-years, since the projection has none of them. Otherwise every
//     rate would fall a little, and treatment would seem to avert cancers.
//   - Doses and tests at a single age have the weight of their band.
//   - Nine-year-olds are the year's entrants. Their doses are divided by entries, and multiplied by a fifth of the real population aged 5-9. Where
//     births are rising fast, that is a few percent more than the true number aged nine. Second doses that fall in the next year have the weight of
//     ages 10-14, so doses is not exactly twice first_doses.
//
// # Costs and DALYs
//
// A death loses the life expectancy L of the country's life table at the middle of its age band. At a discount rate r, that is (1 − (1 + r)^−L) /
// ln(1 + r) years at the time of death. Years lived with disability count in the year of diagnosis, or of death for the last two phases. A year's
// costs and DALYs are then divided by (1 + r)^(year − start), each at its own rate.
//
// # Verdicts and noise
//
// All scenarios' costs and DALYs are drawn again 2,000 times from their noise, with a fixed seed. A verdict is not settled if it fails in more than
// 1% of the draws.
//
//   - frontier fails if the status changes, the scenario becomes or stops being the cheapest, or its ICER there is halved or doubled.
//   - icer_verdict fails if the extra cost or the DALYs averted change sign, or a positive ICER is halved or doubled.
//
// The noise is that of the difference between each pair of scenarios, which is small where they share most of their events. For one run its variance
// is (4 × 2C + S) / (4 + f). C is the variance of the cancers and deaths that differ, by the rule for one replicate, and the Poisson variance of
// the warts, doses and tests. It is doubled to allow for what those miss. S is the replicates' sum of squares, on f degrees of freedom. So one run is
// judged by its counts, and many replicates by their spread.
//
// # Verdicts and the horizon
//
// benefit_within_horizon comes from a rule of thumb, since a short study has no late deaths to measure it by. A first dose averts deaths evenly from
// age 35 to 70, and at least over the 10 to 30 years after it. A test does so 5 to 25 years after it, a therapeutic dose 10 to 30, and a cancer's
// treatment within 5. The share is that of the discounted benefit, for whichever of those has the lowest. A programme that the comparator has too
// does not count, and the share is null if none is left.
//
//   - If the share is under a half, a caution says that most of the benefit comes later, and the scenario's frontier and icer_verdict are not
//     settled. Nor is anyone's frontier, unless another scenario has had more benefit of that kind than any has still to come.
//   - If the share is a half or more, the last ten years' costs and DALYs are carried on for 10 and for 50 years, divided by the least such share to
//     allow for growth. A verdict is not settled if its status or a sign then changes.
//
// An ICER that only falls with a later end stays settled.
//
// # Verdicts on elimination
//
// The smoothed curve is moved up and down by two standard errors, taken at a rate of 4 and widened as above.
//
//   - By noise, a year is not settled if the higher curve has no year, or either moves it by more than 10 years. "Not by" is not settled if the lower
//     curve has a year.
//   - By horizon, a year is not settled if it is in the last 10 years, or the curve is rising at a pace that passes 4 in 22 years. "Not by" is not
//     settled if the curve is falling at a pace that comes within two errors of 4 in 11 years.
//
// The pace is that between the last two whole windows of 11 years.
//
// # Herd effects
//
// While the first vaccinated cohorts are passing through a band, its unvaccinated members are its oldest, which blurs the comparison for those years.
// The outcomes are null where the comparator's vaccination leaves HPV 16 and 18 under 2% of men's high-risk infections at the end. Without infection
// from outside, as in edition 1, a genotype can die out for good, and the effect then reads 100%. With it, and 70% of Vietnam's girls vaccinated at
// 9, over 10 sets, unvaccinated women's infections fall by 51.3% in 100 runs of 50,000 agents (standard error 1.1), and by 50.5% in 10 runs of
// 1,000,000.
//
// # The finer keys of the JSON
//
//   - At the top level: edition, standard, comparator, discount, discount_health, gdp_per_head, threshold, estimated, iso3, and in analysed_with any
//     other prices. history has the form of coverage, and history_note puts it in words. precision has wanted, error, reached, replicates and
//     max_replicates. A total of countries has countries_eliminating.
//   - coverage has an item for each programme and sex, and for each group where entries go by hiv or vaccinated. Its cohorts run from the oldest,
//     each born from a first to a last year; those aged 14 at the start of 2025 were born in 2010. reached is the share that gets a first dose, or
//     one screen or more, by the end, after any dose cap. stated is the highest coverage that an entry gave it, with what eligible adds.
//     screens_per_woman is without recalls, and as if nobody missed a round for being in follow-up.
//   - pathways have a name, the women screened, and steps. A step has its name, what it does, the women who entered, and exits. An exit has a result,
//     which is a column of the table of pathways or still_waiting, its women, and any next step.
//   - against_settled, in frontier, says whether against is sure too. sets_too_close, in elimination_verdict, counts the sets that chance could put
//     in or out of sets_eliminating.
//   - acceptability is at each of acceptability_thresholds, and acceptability_at_threshold at the study's. With ranges there are about 4,000 draws,
//     as a Latin hypercube with a fixed seed. Entries' costs with the same range are high or low together.
//   - break_even has to_save_money and at_threshold, for each vaccine of which a scenario buys 2% more than the comparator. Below 0, not even a free
//     vaccine will do.
//   - drivers are rank correlations, for one country. beyond_chance is a t-test at 5%, divided by the number of parameters.
//   - budget has the first ten years of the spending series, and icer_share_of_gdp the ICER over GDP per head. That of several countries is weighted
//     by their women.
package analysis
