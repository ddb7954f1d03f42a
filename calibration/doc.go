// Package calibration fits the model to a country's targets, and checks the fit.
//
// The result is not one best fit, but many different parameter sets that each put every target
// inside its range. There are two levels. [NewBiology] fits the natural history once, to several countries
// together, and [New] fits one country's behaviour and care on top of it. [Calibration.Run] carries out either.
// [Validate] tries a country's sets on fresh seeds and against data that took no part in the fit, and [Open] reads its assessment.
//
// # The method
//
// The published method draws sets from the priors by Latin hypercube, and keeps those that fit. That is the method lhs, which works in batches of 100
// a search. For India in edition 1 it accepted none of 2,300 draws, in 4.5 CPU-minutes. The default method samples the same region, on an emulator.
// Each independent search has three steps.
//
//   - Explore. Waves of small runs (a third of --agents, or fewer where HPV is common) teach a regression of each target on the parameters'
//     logarithms, with an offset for each set of the biology. It shrinks the slopes that the runs do not show. The first wave is a plain Latin
//     hypercube, and two more are samples of where the regression so far expects a fit. A country made --like another starts around that one's sets,
//     and needs only one more.
//   - Sample. Each wanted set is a draw from the priors, given that the regression puts every value inside its range, by Hamiltonian Monte Carlo.
//   - Confirm. The set runs at half size, and is moved the shortest way that mends what its runs missed. It then runs at full size for 40 years after
//     the burn-in, on a seed of its own. It is accepted if every target and row of the evidence is inside its range by a margin, and no genotype is
//     lost. It has four tries, and every run teaches the regression. Once a set of the biology has used up two candidates, the next need meet only
//     the targets: its stage is settle, and any miss is reported.
//
// The margin is 3% of the range, plus 1.5 standard errors of the cancers that a validation counts, and 30% of the range at most. Sampling keeps 14%
// of the range from each end, for the regression's errors. Incidence has no margin, and 6% in sampling, since every count of cancers is in proportion
// to it. The search uses estimated cancers, and a validation counted ones.
//
// Each set also draws its own goals, without which the ensemble would crowd the edge of a range nearest the priors. Half of those for standardised
// incidence lie on each side of the central observation, as far as the range allows, and a factor of 1.5 at most. Those for mean prevalence lie
// within 25% of it. Neighbouring sets have opposite goals, so that the first few, which quick studies use, are centred too. Each set is also pulled
// gently towards the observed incidence at 25-34, and towards the surveys of men's first sex, since the ages of the men whom women choose decide how
// soon they are infected. The goals give way after a full run that misses.
//
// The fit of a biology, and any fit in edition 1, do not sample. They move each draw from the priors just far enough to fit, so their sets lean
// towards the ranges' edges.
//
// # With HIV
//
// A country with HIV is not at equilibrium, so its runs keep the calendar, and each kind of figure is compared in its own years. Those are the years
// that its observations' studies name, widened to ten or more. A study that names none stands for 2000-2020 if it is of prevalence, and for 2012-2022
// if it is of cancer.
//
// The search pulls each set gently towards the middle of the two ranges on HIV. It leaves out the ratio of cancers where a run would measure that to
// worse than 10%, as in Nigeria and Benin; a validation still judges it. A validation cannot count for longer than those years, so each replicate is
// one run for every 25 of --years.
//
// # The fit of a biology
//
// The method is that of a country, on the biology and every country's own parameters at once. The countries' own are then dropped. Three things
// differ:
//
//   - The genotypes' factors are no part of the search. They are moved after each of the first five rounds, by what its runs gave together.
//   - More reappearance eases several ranges at once, and the shortest move would take every set to the top of its prior. So each candidate is held
//     at the share that it drew, and is let go by degrees only while it misses.
//   - A set is accepted on runs of 80,000 agents. It must meet every row on cohorts, and every country's targets.
//
// The genotypes' factors are fitted to each type's prevalence against HPV16's and to its share of cancers, in configs/biology/genotypes.csv. All sets
// share them, so those two ranges apply to the mean of the sets. A type that rarely causes cancer has few data, and a factor to match. The other
// regions of configs/regions.csv are not fitted. They take Asia's factors, tilted by how much commoner each type is in their cancers, against HPV16,
// up to twofold. A type's cancers rise about 1.3% with each 1% of its factor.
//
// Up to 12 countries can take part. configs/biology/biology.json records the command of the built-in biology, which repeats it only with the program
// that the file names, since the search has changed. The folder has evidence.csv, genotypes.csv and priors.csv, which were fitted to; sets.csv and
// factors.csv, which are the fit; and biology.json, with the format version (1) and the command.
//
// # Priors and checks
//
// India and Vietnam replace some of the priors in their own priors.csv: shorter spells of sex work, fewer clients, less sex before marriage, and
// fewer partners for teenage boys. Vietnam also has fewer acts. All but the spells and acts were chosen with the surveys of men's first sex, paid sex
// and lifetime partners in view. So for those countries, those checks are not wholly out of sample. South Africa and Eswatini allow later and fewer
// unions. The default priors on sex work also draw on the surveys against which it is checked.
//
// # The folder
//
// search.json and searches/ hold what resuming a calibration needs, and validation.json and .unfinished/ that of a validation. assessment.json has
// all that the report shows, with a digest. A round or a finished set whose file was damaged is done again. report refuses an assessment.json that
// was changed, and the command that made it restores it. calibrate refuses a folder whose sets, targets or priors you have edited.
package calibration
