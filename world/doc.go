// Command world makes the built-in countries from the tables beside it, fits them, and checks the fits. Run it from the checkout's root.
//
//	go run ./world build              write each country's folder under configs/, and their list
//	go run ./world fit [COUNTRY...]   fit those whose sets are missing or out of date
//	go run ./world check [COUNTRY...] try the sets on a fresh seed, into world/checks.csv
//	go run ./world page               write docs/reference/countries.md and its CSV from those checks
//
// The countries are compiled in, so each command sees what the one before it wrote.
//
// On two cores, building takes seconds, fitting all 3 hours, and checking all 1 hour. The last two go on where they stopped.
//
// # From the tables to a country
//
// The ranges follow from the rule of country new, and none is widened for one country.
//
//   - Demography. The UN's of 2024, with the death rates of 2015-2020.
//   - Cancer. Every edition of GLOBOCAN that has all ages from 25 to 84. Targets and sets are centred on 2022. Where it has none: the 2022 rates of
//     its subregion's countries, or its region's where those are under three.
//   - Unions. The UN's estimates by age. Where it has none: those of three countries, as for first sex.
//   - First sex. Household surveys. Where it has none: the curves of the three countries nearest in subregion and age at marriage. In Asia and North
//     Africa, where first sex mostly comes with marriage, they are moved to its own age at marriage.
//   - HPV prevalence. IARC's and other surveys by age, in 19 countries. Where it has none: one range for ages 25-54, which is the 90% interval of prediction
//     from a regression of those surveys' log odds on log incidence, moved towards the surveys of its part of the world.
//   - Types in cancers. National series, beside its region's. Where it has none: its region's.
//   - Screening, costs, GDP, spousal age gap. The WHO's, PRIME's, the World Bank's and the UN's figures. Where it has none: the median of its income
//     group in its region.
//   - HIV. UNAIDS's, where prevalence has reached 1%.
//
// Borrowing widens the interval: a range from others' observations spans them all, and has 1.5 times the margin. The sets aim at up to 1.7 times, or
// 1/1.7 of, a predicted prevalence.
//
// The priors on first sex lie around each country's curve. tables/priors.csv has those for countries where marriage comes first, and where unions are
// late or few.
//
// Each is fitted from the priors with calibrate --sets 20 --closest. A fit that misses ten values, or its mean incidence, is made again with --agents
// 200000, because small runs accept sets at the edge of a range by chance.
//
// # Past vaccination
//
//   - A year's first doses go to as many cohorts as its target group holds, among those of 9-14 who have had none. A campaign of four or more spans
//     all from the routine age to 14. No cohort passes 95%.
//   - The ages of past years are not on record. Each country takes the routine age that best gives the WHO's coverage by 15 up to 2023, and the
//     cohorts that have such a figure are scaled to it.
//   - The WHO's figure for 2024 takes no part, and is the check. Where it is missed by over 10 points, results warn that coverage by cohort is
//     unsure.
//   - The vaccine is today's, or the quadrivalent where that is unknown or was not yet to be had. Private and regional vaccination is left out.
package main
